import { Problem } from "../problem.ts";
import { type GitResult, git, gitList, gitSaid, requireGit, tryGit, withPaths } from "./run.ts";

/** Paths that differ from HEAD, ignored ones too, with the two letters of `git status`. */
export async function uncommitted(repository: string): Promise<Map<string, string>> {
  requireGit(repository);
  const args = ["status", "--porcelain", "-z", "--branch", "--untracked-files=all", "--ignored", "--no-renames"];
  // The branch line is there only so that git prints something: simple-git waits 50 ms on a silent call.
  const entries = (await gitList(repository, ["--no-optional-locks", ...args])).slice(1);
  return new Map(entries.map((entry) => [entry.slice(3), entry.slice(0, 2)]));
}

/** Commits these paths and no others, whatever is staged or ignored. */
export async function commit(
  repository: string,
  paths: readonly string[],
  message: string,
  changes: Map<string, string>,
  next: string,
): Promise<void> {
  const untracked = paths.filter((path) => /^[?!]/.test(changes.get(path) ?? "?"));
  if (untracked.length > 0) await git(repository, ...withPaths(["add", "--force", "--verbose"], untracked));
  const result = await tryGit(repository, ...withPaths(["commit", "--only", `--message=${message}`], paths));
  if (!result.ok) throw await commitFailure(repository, "the commit failed", result, next);
}

export async function commitFailure(
  repository: string,
  message: string,
  result: GitResult,
  next: string,
): Promise<Problem> {
  if (!(await hasIdentity(repository))) {
    const hints = ['git config --global user.name "Your Name"', "git config --global user.email you@example.org", next];
    return new Problem("git doesn't know your name and email address, so nothing was committed", { hints });
  }
  return new Problem(message, { hints: [...gitSaid(result), next] });
}

export async function hasIdentity(repository: string): Promise<boolean> {
  const answers = await Promise.all(
    ["GIT_AUTHOR_IDENT", "GIT_COMMITTER_IDENT"].map((role) => tryGit(repository, ["var", role])),
  );
  return answers.every(({ ok }) => ok);
}
