import { dirname } from "node:path";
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
  const result = await tryGit(process.cwd(), ["clone", "--config", KEEP_BYTES, "--", url, folder], { progress });
  if (!result.ok) throw new Problem(`could not clone ${url}`, { hints: gitSaid(result) });
  if (await gitAnswer(folder, ["rev-parse", "HEAD"])) return;

  // A bare remote's HEAD often names "master" while its only branch is "main", and git then checks out nothing.
  const branches = (await git(folder, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/remotes"]))
    .split("\n")
    .filter(Boolean);
  const branch = branches.find((name) => /\/(main|master)$/.test(name)) ?? branches[0];
  if (branch !== undefined) await git(folder, ["checkout", "--track", `refs/remotes/${branch}`]);
}

export async function fetchSubmodules(repository: string): Promise<void> {
  const result = await tryGit(repository, ["submodule", "update", "--init", "--recursive"]);
  if (!result.ok)
    throw new Problem("could not fetch the submodules", {
      hints: [...gitSaid(result), "try again: dotmgr -V submodule update --init --recursive"],
    });
}

export async function remoteUrls(repository: string): Promise<string[]> {
  const { stdout } = await tryGit(repository, ["config", "-z", "--get-regexp", "^remote\\..*\\.url$"]);
  return stdout
    .toString()
    .split("\0")
    .flatMap((entry) => entry.split("\n")[1] ?? []);
}
