import type { Problem } from "./problem.ts";

/** How commands speak. Every text is one line; the command line makes it safe for a terminal. */
export interface Report {
  /** What was done. Silenced by -q. */
  result(text: string): void;
  /** Shown only with -v. */
  detail(text: string): void;
  /** The answer to a question, such as a path. Never silenced. */
  answer(text: string): void;
  /** Worth knowing, but the command still succeeds. */
  warn(problem: Problem): void;
  /** The command goes on, and exits 1 at the end. */
  fail(problem: Problem): void;
}
