import { onTerminal } from "../host/programs.ts";
import { KEEP_BYTES, REPOSITORY_VARIABLES } from "./environment.ts";

/** Gives git the terminal, which simple-git can't, and returns its exit status. */
export function gitOnTerminal(repository: string, args: readonly string[]): number {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.includes(name)));
  return onTerminal("git", ["-c", KEEP_BYTES, ...args], { cwd: repository, env });
}
