import { dirname } from "node:path";
import { realPath, statOf } from "../../disk/read.ts";
import { discard, removeIfEmpty } from "../../disk/write.ts";
import { sameContent } from "../../files/content.ts";
import { foldersAbove } from "../../files/paths.ts";
import { mergeJson } from "../../layers/json/merge.ts";
import { mergeLists } from "../../plan/lists.ts";
import type { Clash, Verdict } from "../../plan/resolve.ts";
import { Conflict, mergeContent } from "../../plan/versions.ts";
import { type Blob, indexOf, MODES, sameBlob, setInIndex, storeBlob } from "../blobs.ts";
import { mergeGitmodules } from "../gitmodules.ts";
import { git, nulSeparated } from "../run.ts";
import { RemoteConflict } from "./conflict.ts";
import { decidedAt, type Entries, entriesAt, isTypeClash, readClashes, type Tips } from "./tips.ts";

/** Answers nothing if the clash stands. */
export type Arbiter = (clash: Clash) => Promise<Verdict | undefined>;

/** dotmgr's own merge, which also takes edits to neighbouring lines. */
export const mergeByLines: Arbiter = async (clash) => {
  const { base, mine, theirs } = clash;
  if (!base || !mine || !theirs) return mergeAdditions(clash);
  try {
    const executable = mine.executable === base.executable ? theirs.executable : mine.executable;
    const byValue = clash.name.endsWith(".json") ? mergeJson : undefined;
    return { content: mergeContent(base.content, mine.content, theirs.content, undefined, byValue), executable };
  } catch (error) {
    if (error instanceof Conflict) return mergeAdditions(clash);
    throw error;
  }
};

function mergeAdditions(clash: Clash): Verdict | undefined {
  return mergeLists(clash) ?? mergeGitmodules(clash);
}

/** Where two sides differ in type, git moves one aside to NAME~SIDE. */
const MOVED_ASIDE = /~(?:HEAD|[\da-f]{4,}(?: \([^/]*)?|Updated upstream|Stashed changes)(?:_\d+)?$/;

/**
 * Settles the index's unmerged files, however often it is called in one merge. A rebase meets a conflict at the
 * first commit that caused it, though later ones may have settled it, so each file is decided once, between the tips.
 */
export class Settlement {
  private readonly outcomes = new Map<string, Blob | undefined>();

  constructor(
    private readonly repository: string,
    private readonly tips: Tips,
    private readonly arbiter: Arbiter,
  ) {}

  /** Returns the number of files. If any stays open, it changes nothing and throws. */
  async settle(): Promise<number> {
    const unmerged = await this.unmerged();
    const conflicts = [
      ...new Map(unmerged.map((each) => this.toDecide(each)).map((each) => [each.name, each])).values(),
    ];
    const fresh = conflicts.filter((each) => !this.outcomes.has(keyOf(each)));
    const clashes = await readClashes(this.repository, fresh);
    const open: string[] = [];
    for (const [at, entries] of fresh.entries()) {
      const clash = clashes[at] as Clash;
      const verdict = onlyChange(entries) ?? (await this.arbiter(clash));
      if (verdict === undefined) open.push(entries.name);
      else this.outcomes.set(keyOf(entries), await this.blobFor(entries, clash, verdict));
    }
    if (open.length > 0) throw RemoteConflict.of(open);
    if (conflicts.length > 0) await this.record(unmerged, conflicts);
    return conflicts.length;
  }

  /** Both a rebase and a stash put this host's side third. */
  private async unmerged(): Promise<Entries[]> {
    const byName = new Map<string, Entries>();
    for (const { stage, ...blob } of await indexOf(this.repository, "--unmerged")) {
      const entries = byName.get(blob.name) ?? { name: blob.name, base: undefined, mine: undefined, theirs: undefined };
      entries[(["base", "theirs", "mine"] as const)[stage - 1] ?? "mine"] = blob;
      byName.set(blob.name, entries);
    }
    return [...byName.values()];
  }

  /** The tips know nothing of renames, so a renamed file is decided as git met it. */
  private toDecide(met: Entries): Entries {
    const isReal = this.tips.mine.has(met.name) || this.tips.theirs.has(met.name);
    const name = decidedAt(this.tips, isReal ? met.name : met.name.replace(MOVED_ASIDE, ""));
    const atTips = entriesAt(this.tips, name);
    const isDeletion = atTips.base !== undefined && !(met.mine && met.theirs);
    return name !== met.name || (atTips.mine && atTips.theirs) || isDeletion ? atTips : met;
  }

  /** A file is stored anew even if one side wins whole, since the other may have put it under a filter. */
  private async blobFor(entries: Entries, clash: Clash, verdict: Verdict): Promise<Blob | undefined> {
    const version = typeof verdict === "string" ? clash[verdict] : verdict;
    if (!version) return undefined;
    if (version.content.kind !== "large") return storeBlob(this.repository, entries.name, version);
    const blob = (sameContent(version.content, clash.mine?.content) ? entries.mine : entries.theirs) as Blob;
    return version.executable ? { ...blob, mode: MODES.program } : blob;
  }

  private async record(unmerged: readonly Entries[], conflicts: readonly Entries[]): Promise<void> {
    const { repository, tips } = this;
    const replaced = new Set(conflicts.filter(isTypeClash).map(({ name }) => name));
    const inside =
      replaced.size === 0 ? [] : (await indexOf(repository, "--stage")).filter(({ name }) => liesIn(replaced, name));
    const kept = conflicts.flatMap((entries) => {
      const blob = this.outcomes.get(keyOf(entries));
      if (blob?.mode !== MODES.folder) return blob ?? [];
      const tree = sameBlob(blob, entries.mine) ? tips.mine : tips.theirs;
      return [...tree.values()].filter(({ name, mode }) => name.startsWith(`${blob.name}/`) && mode !== MODES.folder);
    });
    const gone = new Set([...unmerged, ...conflicts, ...inside].map(({ name }) => name));
    for (const name of gone) removeFile(repository, name);
    await setInIndex(repository, gone, kept);
    const input = nulSeparated(kept.map(({ name }) => name));
    await git(repository, ["checkout-index", "--force", "--index", "-z", "--stdin"], { input });
  }
}

function keyOf({ name, base, mine, theirs }: Entries): string {
  return JSON.stringify([name, base, mine, theirs]);
}

function onlyChange({ base, mine, theirs }: Entries): Verdict | undefined {
  if (sameBlob(base, theirs) || sameBlob(mine, theirs)) return "mine";
  return sameBlob(base, mine) ? "theirs" : undefined;
}

function liesIn(folders: ReadonlySet<string>, name: string): boolean {
  return [...foldersAbove([name])].some((folder) => folders.has(folder));
}

/** Removes a file or link of the work tree with the folders that this empties, and never follows a link. */
function removeFile(repository: string, name: string): void {
  const path = `${realPath(repository)}/${name}`;
  if (realPath(dirname(path)) !== dirname(path)) return;
  if (statOf(path)?.isDirectory()) removeIfEmpty(path);
  else discard(path);
  for (const folder of foldersAbove([name])) removeIfEmpty(`${repository}/${folder}`);
}
