import { dirname } from "node:path";
import { statOf } from "../disk/read.ts";
import { makeFolder, PRIVATE_FOLDER } from "../disk/write.ts";
import { Problem } from "../problem.ts";
import { KEEP_BYTES } from "./environment.ts";
import { type GitOptions, git, gitAnswer, gitSaid, tryGit } from "./run.ts";

export async function createRepository(repository: string): Promise<void> {
  makeFolder(repository, PRIVATE_FOLDER);
  await git(repository, ["init"]);
  await git(repository, ["config", "core.autocrlf", "false"]);
}

/** Clones into `folder`, which must be missing or empty. A relative path as `url` starts at the working folder. */
export async function clone(url: string, folder: string, progress?: GitOptions["progress"]): Promise<void> {
  makeFolder(dirname(folder), PRIVATE_FOLDER);
  makeFolder(folder, PRIVATE_FOLDER);
  const result = await tryGit(process.cwd(), ["clone", "--progress", "--config", KEEP_BYTES, "--", url, folder], {
    progress,
  });
  if (!result.ok) throw new Problem(`could not clone ${url}`, { hints: gitSaid(result) });
  if (await gitAnswer(folder, ["rev-parse", "HEAD"])) return;

  // A bare remote's HEAD often names "master" while its only branch is "main", and git then checks out nothing.
  const branches = (await git(folder, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/remotes"]))
    .split("\n")
    .filter(Boolean);
  const branch = branches.find((name) => /\/(main|master)$/.test(name)) ?? branches[0];
  if (branch !== undefined) await git(folder, ["checkout", "--track", `refs/remotes/${branch}`]);
}

/** A submodule that can't be had is no reason to stop: its folder stays as it is. */
export async function fetchSubmodules(repository: string, warn: (problem: Problem) => void): Promise<void> {
  if (!statOf(`${repository}/.gitmodules`)) return;
  const result = await tryGit(repository, ["submodule", "update", "--init", "--recursive"]);
  if (result.ok) return;
  const hints = [...gitSaid(result).slice(-3), "try again: dotmgr -V submodule update --init --recursive"];
  warn(new Problem("could not fetch the submodules", { hints }));
}

export async function remoteUrls(repository: string): Promise<string[]> {
  const { stdout } = await tryGit(repository, ["config", "-z", "--get-regexp", "^remote\\..*\\.url$"]);
  return stdout
    .toString()
    .split("\0")
    .flatMap((entry) => entry.split("\n")[1] ?? []);
}

/** Puts one commit's files into a new folder, with as little history as the remote allows. */
export async function checkOut(url: string, ref: string | undefined, folder: string): Promise<void> {
  await createRepository(folder);
  const shallow = await tryGit(folder, ["fetch", "--verbose", "--depth=1", "--", url, ref ?? "HEAD"]);
  // A remote may refuse to serve a commit by its id, and never knows a shortened one.
  const byId =
    !shallow.ok && /^[\da-f]{4,64}$/.test(ref ?? "")
      ? await tryGit(folder, ["fetch", "--verbose", "--tags", "--", url, "+refs/heads/*:refs/remotes/origin/*"])
      : undefined;
  const result = (byId ?? shallow).ok
    ? await tryGit(folder, ["checkout", "--detach", byId ? `${ref}^{commit}` : "FETCH_HEAD"])
    : shallow;
  if (!result.ok) throw new Problem(`could not fetch ${url}${ref ? ` at ${ref}` : ""}`, { hints: gitSaid(result) });
  await fetchSubmodules(folder, (problem) => {
    throw new Problem(problem.message, { hints: problem.hints.slice(0, -1) });
  });
}
