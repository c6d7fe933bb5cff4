import { type Content, sameVersion, type Version } from "../plan/content.ts";
import { mergeLists } from "../plan/lists.ts";
import type { Clash, Verdict } from "../plan/resolve.ts";
import { Conflict, mergeContent } from "../plan/versions.ts";
import { type Blob, readBlobs } from "./history.ts";
import { git, gitList } from "./run.ts";

/** Answers nothing if the clash stands. */
export type Arbiter = (clash: Clash) => Promise<Verdict | undefined>;

/** dotmgr's own merge, which also takes edits to neighbouring lines. */
export const mergeByLines: Arbiter = async (clash) => {
  const { base, mine, theirs } = clash;
  if (!base || !mine || !theirs) return mergeLists(clash);
  try {
    const executable = mine.executable === base.executable ? theirs.executable : mine.executable;
    return { content: mergeContent(base.content, mine.content, theirs.content), executable };
  } catch (error) {
    if (error instanceof Conflict) return mergeLists(clash);
    throw error;
  }
};

/** Settles the index's unmerged files. Both a rebase and a stash put this host's side third. */
export async function settleUnmerged(
  repository: string,
  arbiter: Arbiter,
): Promise<{ settled: string[]; open: string[] }> {
  const stages = new Map<string, (Blob | undefined)[]>();
  for (const entry of await gitList(repository, ["ls-files", "--unmerged", "-z"])) {
    const [, mode = "", id = "", stage, name = ""] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(entry) ?? [];
    const blobs = stages.get(name) ?? [undefined, undefined, undefined];
    blobs[Number(stage) - 1] = { mode, id };
    stages.set(name, blobs);
  }

  const outcome: { settled: string[]; open: string[] } = { settled: [], open: [] };
  for (const [name, blobs] of stages) {
    const versions: (Version | undefined)[] = [];
    for (const blob of blobs) {
      const unread: Version | undefined = blob && {
        content: { kind: "large", digest: blob.id, path: "" },
        executable: false,
      };
      versions.push(blob && ((await readBlobs(repository, [blob]))[0] ?? unread));
    }
    const [base, theirs, mine] = versions;
    const verdict = await arbiter({ name, base, mine, theirs });
    if (verdict === undefined) outcome.open.push(name);
    else {
      const side =
        verdict === "mine" || (verdict !== "theirs" && sameVersion(verdict, mine))
          ? 2
          : verdict === "theirs" || sameVersion(verdict, theirs)
            ? 1
            : undefined;
      await record(repository, name, side === undefined ? await store(repository, verdict as Version) : blobs[side]);
      outcome.settled.push(name);
    }
  }
  return outcome;
}

function bytesOf(content: Content): Buffer {
  if (content.kind === "large" || content.kind === "folder")
    throw new Error("a large file can only be taken whole from one side");
  return content.kind === "file" ? content.bytes : Buffer.from(content.target);
}

async function store(repository: string, { content, executable }: Version): Promise<Blob> {
  const id = (await git(repository, ["hash-object", "-w", "--stdin"], { input: bytesOf(content) })).trim();
  return { id, mode: content.kind === "link" ? "120000" : executable ? "100755" : "100644" };
}

async function record(repository: string, name: string, blob: Blob | undefined): Promise<void> {
  if (!blob) {
    await git(repository, ["rm", "--force", "--", `:(literal)${name}`]);
    return;
  }
  await git(repository, ["update-index", "--verbose", "-z", "--index-info"], {
    input: `${blob.mode} ${blob.id}\t${name}\0`,
  });
  await git(repository, ["checkout-index", "--force", "--index", "-z", "--stdin"], { input: `${name}\0` });
}
