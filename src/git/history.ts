import type { Places } from "../host/places.ts";
import { type Content, fileOf, LARGE_FILE, type Version } from "../plan/content.ts";
import { Problem } from "../problem.ts";
import { gitFolder } from "./layout.ts";
import { git, tryGit } from "./run.ts";

export interface Blob {
  mode: string;
  id: string;
}

interface InRepository {
  places: Places;
}

const VERSIONS_TRIED = 500;
const logs = new WeakMap<InRepository, Promise<Map<string, Blob[]>>>();

async function readLog(repository: string): Promise<Map<string, Blob[]>> {
  const blobs = new Map<string, Blob[]>();
  if (!gitFolder(repository)) return blobs;
  const args = [
    "log",
    "--format=",
    "--raw",
    "--root",
    "-m",
    "--no-abbrev",
    "--no-renames",
    "--no-show-signature",
    "-z",
  ];
  const log = (await tryGit(repository, args)).stdout.toString();
  for (const [, mode = "", id = "", name = ""] of log.matchAll(/:\d+ (1[02]0\d+) \w+ (\w+) \w+\0([^\0]+)\0/g)) {
    const versions = blobs.get(name) ?? [];
    if (versions.length < VERSIONS_TRIED && !versions.some((blob) => blob.id === id)) versions.push({ mode, id });
    blobs.set(name, versions);
  }
  return blobs;
}

/** A file's committed versions, newest first. One log serves all files of a workspace. */
export async function earlierVersions(workspace: InRepository, name: string): Promise<Version[]> {
  const { repository } = workspace.places;
  const log = logs.get(workspace) ?? readLog(repository);
  logs.set(workspace, log);
  return (await readBlobs(repository, (await log).get(name) ?? [])).filter((version) => version !== undefined);
}

/** Undefined for a blob that is too large to read. */
export async function readBlobs(repository: string, blobs: readonly Blob[]): Promise<(Version | undefined)[]> {
  if (blobs.length === 0) return [];
  const idsOf = (list: readonly Blob[]): string => list.map(({ id }) => `${id}\n`).join("");
  const sizes = (await git(repository, ["cat-file", "--batch-check=%(objectsize)"], { input: idsOf(blobs) }))
    .split("\n")
    .map(Number);
  const small = blobs.filter((_, at) => (sizes[at] as number) <= LARGE_FILE);
  if (small.length === 0) return blobs.map(() => undefined);
  const { stdout } = await tryGit(repository, ["cat-file", "--batch"], { input: idsOf(small) });
  let end = -1;
  return blobs.map(({ mode }, at) => {
    const size = sizes[at] as number;
    if (!(size <= LARGE_FILE)) return undefined;
    const start = stdout.indexOf("\n", end + 1) + 1;
    end = start + size;
    const bytes = stdout.subarray(start, end);
    const content: Content = mode === "120000" ? { kind: "link", target: bytes.toString() } : fileOf(bytes);
    return { content, executable: mode === "100755" };
  });
}

export async function refuseUnmerged({ places: { repository } }: InRepository, name: string): Promise<void> {
  if (!gitFolder(repository) || (await git(repository, ["ls-files", "--unmerged", "--", `:(literal)${name}`])) === "")
    return;
  throw new Problem("the repository's copy holds conflict markers; nothing was written", {
    hints: ["finish the merge: dotmgr -V status"],
  });
}
