import { Problem } from "../problem.ts";
import type { Blob } from "./blobs.ts";
import { gitFolder } from "./layout.ts";
import { git, tryGit } from "./run.ts";

const VERSIONS_TRIED = 500;

/** Each file's committed versions, newest first. */
export async function blobsInHistory(repository: string): Promise<Map<string, Blob[]>> {
  const blobs = new Map<string, Blob[]>();
  if (!gitFolder(repository)) return blobs;
  const args = ["log", "--format=", "--raw", "--root", "-m", "--no-abbrev", "--no-renames", "-z", "HEAD", "--"];
  const log = (await tryGit(repository, args)).stdout.toString();
  for (const [, mode = "", id = "", name = ""] of log.matchAll(/:\d+ (1[02]0\d+) \w+ (\w+) \w+\0([^\0]+)\0/g)) {
    const versions = blobs.get(name) ?? [];
    if (versions.length < VERSIONS_TRIED && !versions.some((blob) => blob.id === id)) versions.push({ name, mode, id });
    blobs.set(name, versions);
  }
  return blobs;
}

export async function refuseUnmerged(repository: string, name: string): Promise<void> {
  if (!gitFolder(repository) || (await git(repository, ["ls-files", "--unmerged", "--", `:(literal)${name}`])) === "")
    return;
  throw new Problem("the repository's copy holds conflict markers; nothing was written", {
    hints: ["finish the merge: dotmgr -V status"],
  });
}
