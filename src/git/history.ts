import type { Version } from "../files/content.ts";
import type { Places } from "../host/places.ts";
import { Problem } from "../problem.ts";
import { type Blob, readBlobs } from "./blobs.ts";
import { gitFolder } from "./layout.ts";
import { git, tryGit } from "./run.ts";

interface InRepository {
  places: Places;
}

const VERSIONS_TRIED = 500;
const logs = new WeakMap<InRepository, Promise<Map<string, Blob[]>>>();

async function readLog(repository: string): Promise<Map<string, Blob[]>> {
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

/** A file's committed versions, newest first. One log serves all files of a snapshot. */
export async function earlierVersions(snapshot: InRepository, name: string): Promise<Version[]> {
  const { repository } = snapshot.places;
  const log = logs.get(snapshot) ?? readLog(repository);
  logs.set(snapshot, log);
  return (await readBlobs(repository, (await log).get(name) ?? [])).filter(({ content }) => content.kind !== "large");
}

export async function refuseUnmerged({ places: { repository } }: InRepository, name: string): Promise<void> {
  if (!gitFolder(repository) || (await git(repository, ["ls-files", "--unmerged", "--", `:(literal)${name}`])) === "")
    return;
  throw new Problem("the repository's copy holds conflict markers; nothing was written", {
    hints: ["finish the merge: dotmgr -V status"],
  });
}
