import { type SimpleGitOptions, simpleGit } from "simple-git";
import { Problem } from "../problem.ts";
import { KEEP_BYTES, REPOSITORY_VARIABLES } from "./environment.ts";
import { gitFolder } from "./layout.ts";

export interface GitResult {
  ok: boolean;
  stdout: Buffer;
  stderr: string;
}

export interface GitOptions {
  input?: string | Buffer;
  progress?: SimpleGitOptions["progress"] | undefined;
  /** Keeps git from asking for a commit message. */
  noEditor?: boolean;
}

/** These may leave a hook's or ssh's background process holding the pipes, so their end is git's exit. */
const MAY_LINGER = new Set(["clone", "fetch", "push", "commit", "merge", "rebase", "submodule", "checkout"]);

/** Runs git and returns how it went; a failing git is no exception. */
export async function tryGit(folder: string, args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
  let result: GitResult | undefined;
  const git = simpleGit({
    baseDir: folder,
    config: [KEEP_BYTES],
    allowConfig: ["core.autocrlf"],
    // simple-git guards servers against their callers. Here the environment is the user's own, and git needs it.
    allowEnvironment: [...Object.keys(process.env), "GIT_EDITOR"].filter(
      (name) => !REPOSITORY_VARIABLES.includes(name),
    ),
    unsafe: { allowAbbreviatedOptions: true, allowUnsafeConfigEnvCount: true },
    completion: { onExit: MAY_LINGER.has(args[0] ?? "") ? 50 : false },
    input: () => options.input,
    ...(options.progress && { progress: options.progress }),
    errors(error, { exitCode, stdOut, stdErr }) {
      if (exitCode < 0 || exitCode > 255) return error;
      result = { ok: exitCode === 0, stdout: Buffer.concat(stdOut), stderr: Buffer.concat(stdErr).toString() };
      return undefined;
    },
  });
  const editor = process.env.GIT_EDITOR;
  try {
    if (options.noEditor) process.env.GIT_EDITOR = ":";
    await git.raw([...args]);
  } catch (cause) {
    if (cause instanceof Error && /spawn git ENOENT/.test(cause.message))
      throw new Problem("git could not be started", { hints: ["install git"], cause });
    throw cause;
  } finally {
    if (editor === undefined) delete process.env.GIT_EDITOR;
    else process.env.GIT_EDITOR = editor;
  }
  return result ?? { ok: false, stdout: Buffer.alloc(0), stderr: "git was stopped by a signal" };
}

/** What git said, for a problem's hints, without git's own advice: that assumes the user is in the repository. */
export function gitSaid({ stdout, stderr }: GitResult): string[] {
  const lines = (stderr.trim() || stdout.toString()).split(/[\r\n]+/).map((line) => line.trim());
  return lines
    .filter((line) => line !== "" && !/^hint:|: +\d+% \(/.test(line))
    .slice(-12)
    .map((line) => `git: ${line}`);
}

export async function git(folder: string, args: readonly string[], options?: GitOptions): Promise<string> {
  const result = await tryGit(folder, args, options);
  if (!result.ok) throw new Problem(`git ${args[0]} failed`, { hints: gitSaid(result) });
  return result.stdout.toString();
}

/** The first line that git prints, or undefined if it fails. */
export async function gitAnswer(folder: string, args: readonly string[]): Promise<string | undefined> {
  const { ok, stdout } = await tryGit(folder, args);
  return ok ? stdout.toString().split("\n")[0] : undefined;
}

/** For output that was asked for with -z. */
export async function gitList(folder: string, args: readonly string[]): Promise<string[]> {
  return (await git(folder, args)).split("\0").filter(Boolean);
}

/** Paths go in through stdin and as literals, so that no name is an option or a pattern, and none is too many. */
export function withPaths(args: readonly string[], paths: readonly string[]): [string[], GitOptions] {
  const input = paths.map((path) => `:(literal)${path}\0`).join("");
  return [[...args, "--pathspec-from-file=-", "--pathspec-file-nul"], { input }];
}

/** Without this, git would climb to a repository that merely contains the folder. */
export function requireGit(repository: string): string {
  const folder = gitFolder(repository);
  if (folder === undefined)
    throw new Problem("this is not a git repository", { file: repository, hints: ["make it one: dotmgr -I"] });
  return folder;
}
