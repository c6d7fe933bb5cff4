import type { Stats } from "node:fs";
import type { Config } from "../config/config.ts";
import { realPath, statOf } from "../disk/read.ts";
import type { Content } from "../files/content.ts";
import { sameContent } from "../files/content.ts";
import { folderOf, nameIn } from "../files/paths.ts";
import { placementOf } from "../placements/table.ts";
import { isInStep } from "../repository/in-step.ts";
import { readBase } from "../repository/managed-file.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import type { FileRecord } from "../state/records.ts";
import { hasTextForOthers } from "./holds.ts";
import { areAlike } from "./pairing.ts";
import type { Root } from "./roots.ts";
import { isFollowed, pathIn } from "./roots.ts";
import type { Listing } from "./walk.ts";
import { contentAt } from "./walk.ts";

/** How a followed folder's own files have fared. */
export interface Losses {
  missing: string[];
  /** Those at whose place stands something else than dotmgr put there. */
  replaced: string[];
}

export function lossesOf(snapshot: Snapshot, config: Config, root: Root, { managed }: Listing): Losses {
  const losses: Losses = { missing: [], replaced: [] };
  for (const record of root.files) {
    const { name } = record;
    const entry = managed.get(name);
    if (entry?.isSymbolicLink()) continue;
    const stats = entry ?? attemptStat(pathIn(root, name));
    if (stats === "unknown") continue;
    if (stats && !stats.isDirectory()) {
      if (!stats.isSymbolicLink() && !isInStep(snapshot, record, true)) losses.replaced.push(name);
    } else if (isFollowed(config, name) && statOf(`${snapshot.places.repository}/${name}`)) losses.missing.push(name);
  }
  return losses;
}

function attemptStat(path: string): Stats | "unknown" | undefined {
  try {
    return statOf(path);
  } catch {
    // A folder that can't be read has lost nothing. The file's own turn names the cause.
    return "unknown";
  }
}

/** Whether a folder that is not the one that was followed still has most of its files, as a restored backup has. */
export function isMostlyIntact(snapshot: Snapshot, root: Root, { missing, replaced }: Losses): boolean {
  const changed = replaced.filter((name) => !compareWithStage(snapshot, name, pathIn(root, name), sameContent));
  return root.files.length === 0 || (missing.length + changed.length) * 2 < root.files.length;
}

/** Programs do rewrite a file or two throughout, so without a missing one it takes this many. */
const FEWEST_REPLACED = 3;

export function hasLostMost(snapshot: Snapshot, root: Root, { missing, replaced }: Losses): boolean {
  const isMost = (count: number): boolean => count * 2 > root.files.length;
  if (!isMost(missing.length + replaced.length)) return false;
  const unlike = replaced.filter((name) => !compareWithStage(snapshot, name, pathIn(root, name), areAlike));
  return isMost(missing.length + unlike.length) && (missing.length > 0 || unlike.length >= FEWEST_REPLACED);
}

/** False unless both can be read. */
function compareWithStage(
  { places }: Snapshot,
  name: string,
  path: string,
  how: (a: Content, b: Content) => boolean,
): boolean {
  const [staged, atHome] = [`${places.stage}/${name}`, path].map(contentAt);
  return staged !== undefined && atHome !== undefined && how(staged, atHome);
}

/** The subfolders that are on another disk than the folder above them. */
export function mountsAmong(folders: readonly string[]): string[] {
  const devices = new Map(folders.map((folder, at) => [folder, statOf(at === 0 ? realPath(folder) : folder)?.dev]));
  return folders.slice(1).filter((folder) => devices.get(folder) !== devices.get(folderOf(folder)));
}

/** Why the absence of a file may not mean that it was deleted, or its deletion is not this host's to decide. */
export function doubtAboutDeleting(
  snapshot: Snapshot,
  root: Root,
  name: string,
  unmounted: readonly string[],
): string | undefined {
  const path = pathIn(root, name);
  const { obstacle } = snapshot.folderCache.folder(folderOf(path));
  if ((obstacle && statOf(obstacle)?.isSymbolicLink()) || unmounted.some((folder) => nameIn(folder, path)))
    return "its disk may just not be mounted";
  const base = readBase(snapshot, name);
  if (!base || !hasTextForOthers(base)) return undefined;
  // After a move that was killed half way, the text is safe under its new name.
  const { state } = snapshot;
  const isTwin = (record: FileRecord): boolean =>
    !record.inStep &&
    statOf(recordedTarget(snapshot, record.name)) !== undefined &&
    sameContent(state.baseOf(record)?.ancestor.content, base.ancestor.content);
  return state.records.all().some(isTwin) ? undefined : "it has text for other hosts";
}

/** Whether a file's link has given way to quite another text. The link itself may have been moved aside. */
export function isRewritten(snapshot: Snapshot, name: string, path: string): boolean {
  const isLinked = placementOf(snapshot.state.records.get(name)?.setting.attributes ?? {})?.linked;
  if (!isLinked || !statOf(path)?.isFile()) return false;
  return compareWithStage(snapshot, name, path, (staged, atHome) => !areAlike(staged, atHome));
}
