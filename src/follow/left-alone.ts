import type { Config } from "../config/config.ts";
import { statOf } from "../disk/read.ts";
import { sameContent } from "../files/content.ts";
import { nameIn } from "../files/paths.ts";
import { Problem } from "../problem.ts";
import { readBase, readStored } from "../repository/managed-file.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import type { Following } from "../state/following.ts";
import { readFollowing, writeFollowing } from "../state/following.ts";
import { pathArgument } from "../text/shell.ts";
import type { Scope } from "../tree/scope.ts";
import type { FolderChanges } from "./changes.ts";
import { isRewritten } from "./losses.ts";
import { stagedBehind } from "./pairing.ts";
import { folderIdentity, followedRoots } from "./roots.ts";
import { surveyFolders } from "./survey.ts";

/** What -S and -G must not touch, because it is part of something unrecorded in a followed folder. */
export interface LeftAlone {
  covers(name: string): boolean;
  /** The held folders. */
  folders: string[];
}

/** The folders that this machine has begun to follow and that a path lies in, or holds. Needs no configuration. */
export function rootsAround(snapshot: Snapshot, path: string): Following["roots"] {
  const { roots } = snapshot.cached("following", () => readFollowing(snapshot.places));
  return roots.filter(([root]) => nameIn(root, path) !== undefined || nameIn(path, root) !== undefined);
}

/** Whether only a survey can tell what became of a path. A save of a managed file is settled by a few calls. */
export function needsSurvey(snapshot: Snapshot, name: string, path: string): boolean {
  const roots = rootsAround(snapshot, path);
  if (roots.length === 0) return false;
  const isThere = snapshot.state.records.get(name) !== undefined && statOf(path)?.isDirectory() === false;
  if (!isThere || roots.some(([root, identity]) => folderIdentity(root) !== identity)) return true;
  const shown = stagedBehind(snapshot, path);
  return shown === undefined ? isRewritten(snapshot, name, path) : shown !== name;
}

export function leftAloneBy(snapshot: Snapshot, changes: FolderChanges): LeftAlone {
  const { frozen, held, moved, removed } = changes;
  const waiting = held.flatMap(({ kind, name, also = name }) => (kind === "deletion" ? [name, also] : []));
  return leaving(
    snapshot,
    [...waiting, ...removed, ...entangled(changes), ...moved.flatMap(({ from, to }) => [from, to])],
    frozen.map(({ path }) => path),
  );
}

/** The files whose text would be lost if their place were relinked before a stray link has got its own. */
function entangled({ strays, rewritten }: FolderChanges): string[] {
  const names = new Set(strays.map(({ name }) => name));
  return strays.flatMap(({ name, from }) => (rewritten.includes(from) || names.has(from) ? [name, from] : []));
}

function leaving(snapshot: Snapshot, names: readonly string[], folders: string[]): LeftAlone {
  const set = new Set(names);
  const inFolder = (name: string): boolean =>
    folders.some((folder) => nameIn(folder, recordedTarget(snapshot, name)) !== undefined);
  return { covers: (name) => set.has(name) || inFolder(name), folders };
}

/**
 * For a run that records nothing of the folders. An unattended one leaves all that is unrecorded. One that the user
 * started puts missing files back, and leaves only what was moved and a folder that holds somebody else's files.
 */
export function leftAlone(
  snapshot: Snapshot,
  config: Config,
  names: readonly string[],
  unattended: boolean,
): LeftAlone {
  const { options, report, state } = snapshot;
  const mayBeGone = (name: string): boolean => {
    const path = recordedTarget(snapshot, name);
    return (
      rootsAround(snapshot, path).length > 0 &&
      (state.records.get(name) === undefined || stagedBehind(snapshot, path) !== name)
    );
  };
  if (names.length === 0 || rootsAround(snapshot, "/").length === 0 || !names.some(mayBeGone))
    return leaving(snapshot, [], []);
  const stale = new Set(names);
  const changes = surveyFolders(snapshot, config, undefined, (name) => !stale.has(name));
  if (!options.dryRun) writeFollowing(snapshot.places, changes.following);
  if (unattended) {
    // Where the repository has changed since, an edit meets the deletion, and the edited file stays.
    const all = leftAloneBy(snapshot, changes);
    const returns = (name: string): boolean =>
      isChangedInRepository(snapshot, name) && !changes.moved.some(({ from }) => from === name);
    const inFolder = leaving(snapshot, [], all.folders);
    return { ...all, covers: (name) => inFolder.covers(name) || (all.covers(name) && !returns(name)) };
  }
  if (options.force) return leaving(snapshot, [], []);
  const occupied = changes.frozen.flatMap(({ path, isOccupied }) => (isOccupied ? path : []));
  const left = leaving(snapshot, [...changes.moved.map(({ from }) => from), ...entangled(changes)], occupied);
  const concerns = (path: string): boolean =>
    names.some((name) => nameIn(path, recordedTarget(snapshot, name)) !== undefined);
  for (const { path, problem } of changes.held) if (occupied.includes(path) && concerns(path)) report.fail(problem);
  for (const { from, to } of changes.moved.filter(({ from }) => names.includes(from))) {
    const hints = [`record that: dotmgr -G ${pathArgument(from)}`];
    report.warn(
      new Problem(`was moved to ${to}, so it was left alone`, { file: recordedTarget(snapshot, from), hints }),
    );
  }
  for (const name of new Set(entangled(changes).filter((each) => names.includes(each)))) {
    const hints = [`record that: dotmgr -G ${pathArgument(name)}`];
    report.warn(
      new Problem("has given its place to another file, so it was left alone", {
        file: recordedTarget(snapshot, name),
        hints,
      }),
    );
  }
  return left;
}

/** What -S is about, less what it must leave alone. */
export function withoutUnrecorded(snapshot: Snapshot, config: Config, scope: Scope): Scope {
  const left = leftAlone(snapshot, config, scope.stale, scope.unattended === true);
  return { ...scope, stale: scope.stale.filter((name) => !left.covers(name)), held: left.folders };
}

function isChangedInRepository(snapshot: Snapshot, name: string): boolean {
  const base = readBase(snapshot, name);
  return (
    base !== undefined &&
    !base.setting.attributes.encrypt &&
    !sameContent(readStored(snapshot, name)?.content, base.ancestor.content)
  );
}

/** Notes what this machine has in each folder that it follows from now on. */
export function beginFollowing(snapshot: Snapshot, config: Config): void {
  const known = readFollowing(snapshot.places);
  const anyRule = config.rules().all.some(({ assignments }) => assignments.some(([name]) => name === "follow"));
  if (snapshot.options.dryRun || (!anyRule && known.roots.length === 0)) return;
  const roots = followedRoots(snapshot, config, known).map(({ path, identity }) => [path, identity]);
  if (JSON.stringify(roots) !== JSON.stringify(known.roots))
    writeFollowing(snapshot.places, surveyFolders(takeSnapshot(snapshot), config).following);
}
