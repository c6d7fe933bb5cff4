import { dirname } from "node:path";
import { makeFolder, PRIVATE_FOLDER } from "../disk/write.ts";
import { Problem } from "../problem.ts";
import { usualBranch } from "./branch.ts";
import { type Online, type Patience, patienceOf } from "./patience.ts";
import { branchesOf } from "./remote.ts";
import { git, gitAnswer, gitSaid, headOf, tryGit } from "./run.ts";
import { keepBytes } from "./settings.ts";
import { followSubmodules } from "./submodules.ts";

export async function createRepository(repository: string): Promise<void> {
  makeFolder(repository, PRIVATE_FOLDER);
  await git(repository, ["init"]);
  keepBytes(repository);
}

/** Clones into `folder`, which must be missing or empty. A relative path as `url` starts at the working folder. */
export async function clone(
  url: string,
  folder: string,
  show: (step: { stage: string; progress: number }) => void,
): Promise<void> {
  makeFolder(dirname(folder), PRIVATE_FOLDER);
  makeFolder(folder, PRIVATE_FOLDER);
  const patience = patienceOf();
  const heard = (text: string): void => {
    const [, stage, percent] = [...text.matchAll(/(\w+) \w+: +(\d+)%/g)].at(-1) ?? [];
    if (stage) show({ stage: stage.toLowerCase(), progress: Number(percent) });
  };
  const args = ["clone", "--progress", "--no-checkout", "--", url, folder];
  const result = await tryGit(process.cwd(), args, { patience, heard });
  if (!result.ok) throw new Problem(`could not clone ${url}`, { hints: gitSaid(result) });

  // A large file that can't be had stays a pointer, and the next pull tries again.
  const checkout = ["-c", "lfs.skipdownloaderrors=true", "checkout", "--force", "--progress"];
  const target = await firstCheckout(folder);
  const attributes = await tryGit(folder, ["cat-file", "blob", `${target?.at(-1) ?? "HEAD"}:.gitattributes`]);
  keepBytes(folder, attributes.stdout.toString());
  if (target && !(await tryGit(folder, [...checkout, ...target], { patience })).ok)
    await git(folder, ["checkout", "--force", ...target]);
}

async function firstCheckout(folder: string): Promise<string[] | undefined> {
  if (await headOf(folder)) return [];
  // A bare remote's HEAD often names "master" while its only branch is "main", and git then checks out nothing.
  const branches = await branchesOf(folder, "origin");
  const branch = usualBranch(branches) ?? branches[0];
  if (branch !== undefined) return ["--track", `refs/remotes/origin/${branch}`];
  // The remote is empty, and whichever host pushes first names its branch.
  const local = await gitAnswer(folder, ["symbolic-ref", "--short", "HEAD"]);
  await tryGit(folder, ["config", "--unset", `branch.${local}.merge`]);
  return undefined;
}

/** A submodule that can't be had is no reason to stop: its folder stays as it is. */
export async function fetchSubmodules(
  repository: string,
  warn: (problem: Problem) => void,
  online: Online,
): Promise<void> {
  for (const problem of await followSubmodules(repository, online)) warn(problem.in("", "try again: dotmgr sync"));
}

export async function remoteUrls(repository: string): Promise<string[]> {
  const { stdout } = await tryGit(repository, ["config", "-z", "--get-regexp", "^remote\\..*\\.url$"]);
  return stdout
    .toString()
    .split("\0")
    .flatMap((entry) => entry.split("\n")[1] ?? []);
}

/** Puts one commit's files into a new folder, with as little history as the remote allows. */
export async function checkOut(
  url: string,
  ref: string | undefined,
  folder: string,
  patience: Patience,
): Promise<void> {
  makeFolder(folder, PRIVATE_FOLDER);
  await git(folder, ["init"]);
  const run = (...args: string[]) => tryGit(folder, args, { patience });
  const shallow = await run("fetch", "--progress", "--depth=1", "--", url, ref ?? "HEAD");
  // A remote may refuse to serve a commit by its id, and never knows a shortened one.
  const byId =
    !shallow.ok && /^[\da-f]{4,64}$/.test(ref ?? "")
      ? await run("fetch", "--progress", "--tags", "--", url, "+refs/heads/*:refs/remotes/origin/*")
      : undefined;
  // Relative submodules and git-lfs find their server through it.
  await git(folder, ["config", "--", "remote.origin.url", url]);
  const result = (byId ?? shallow).ok
    ? await run("checkout", "--progress", "--detach", byId ? `${ref}^{commit}` : "FETCH_HEAD")
    : shallow;
  if (!result.ok) throw new Problem(`could not fetch ${url}${ref ? ` at ${ref}` : ""}`, { hints: gitSaid(result) });
  const [problem] = await followSubmodules(folder, (wait) => wait(patience));
  if (problem) throw new Problem("could not fetch the submodules", { hints: problem.hints });
}
