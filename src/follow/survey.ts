import type { Stats } from "node:fs";
import { dirname } from "node:path";
import type { Config } from "../config/config.ts";
import { statOf } from "../disk/read.ts";
import { folderOf, nameIn } from "../files/paths.ts";
import { once } from "../once.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import type { Following } from "../state/following.ts";
import { identityOf, readFollowing } from "../state/following.ts";
import { droppedFiles } from "../state/marks.ts";
import type { Doubt, Hold } from "./holds.ts";
import {
  CAME_IN_A_CROWD,
  doubtAbout,
  holdDeletion,
  holdFolder,
  holdNewFile,
  holdReplacement,
  MOST_NEW_FILES,
  WAS_THERE,
} from "./holds.ts";
import type { Losses } from "./losses.ts";
import { doubtAboutDeleting, hasLostMost, isMostlyIntact, lossesOf, mountsAmong } from "./losses.ts";
import type { End, Move } from "./pairing.ts";
import { pairAlike, stagedBehind } from "./pairing.ts";
import type { Root } from "./roots.ts";
import { followedRoots, pathIn } from "./roots.ts";
import type { Listing, NewFile } from "./walk.ts";
import { contentAt, isDatabase, listRoot, othersFiles } from "./walk.ts";

/** All that has happened in the followed folders, apart from edits. */
export interface FolderChanges {
  added: NewFile[];
  removed: string[];
  moved: Move[];
  held: Hold[];
  /** The held folders that have files of their own, and those that are only empty. */
  frozen: { path: string; isOccupied: boolean }[];
  /** The folders that were looked into, and what was passed over in them. */
  walked: string[];
  passed: string[];
  /** What state should remember from now on. */
  following: Following;
}

/** How far the user has vouched for a path: it lies in a folder that they named, or they named it. */
export type Acceptance = (path: string) => "none" | "folder" | "named";

interface Look extends Listing, Losses {
  root: Root;
  /** `first`: it is not followed yet, or is a copy of the one that was. `other`: it has taken that one's place. */
  standing: "first" | "same" | "other";
}

export function surveyFolders(snapshot: Snapshot, config: Config, accepts: Acceptance = () => "none"): FolderChanges {
  const known = readFollowing(snapshot.places);
  const changes: FolderChanges = {
    added: [],
    removed: [],
    moved: [],
    held: [],
    frozen: [],
    walked: [],
    passed: [],
    following: known,
  };
  if (config.tagsInDoubt()) return changes;
  const looks = lookAround(snapshot, config, known, accepts);
  const had = filesHad(snapshot, known, looks);

  const moves = findMoves(
    snapshot,
    looks.filter(({ standing }) => standing === "same"),
    had,
  );
  const movedFrom = new Set(moves.map(({ from }) => from));
  const frozen = looks.filter((look) => freeze(snapshot, look, movedFrom, accepts, changes));
  const open = looks.filter((look) => !frozen.includes(look));
  const inFrozen = (name: string): boolean =>
    frozen.some(({ root }) => root.name === "" || nameIn(root.name, name) !== undefined);
  changes.moved = moves.filter(({ from, to }) => !inFrozen(from) && !inFrozen(to));

  const ends = new Set(moves.flatMap(({ from, to }) => [from, to]));
  const crowd = new Set(known.crowd.filter((path) => statOf(path) || frozen.length > 0));
  for (const { unmanaged } of frozen) for (const { name, path } of unmanaged) if (!ends.has(name)) crowd.add(path);
  const mounts = looks.flatMap(({ folders }) => mountsAmong(folders));
  const unmounted = known.mounts.filter((folder) => !mounts.includes(folder));
  for (const look of open) {
    // A link to a file of a held folder is part of that folder, under another name.
    const isNew = ({ name, path }: NewFile): boolean =>
      !ends.has(name) && !(frozen.length > 0 && inFrozen(stagedBehind(snapshot, path) ?? "/"));
    judgeNewFiles(snapshot, config, look.root, look.unmanaged.filter(isNew), { had, crowd, accepts }, changes);
    if (look.standing === "same")
      judgeDeletions(
        snapshot,
        look,
        look.missing.filter((name) => !ends.has(name)),
        unmounted,
        accepts,
        changes,
      );
  }

  changes.walked = looks.flatMap(({ folders }) => folders);
  changes.passed = looks.flatMap(({ litter, spared }) => [...litter, ...spared]);
  const [identities, isHeld] = [
    new Map(known.roots),
    (folder: string) => changes.held.some(({ path }) => nameIn(folder, path) !== undefined),
  ];
  changes.following = {
    roots: looks.map(({ root }) => [
      root.path,
      (open.some((look) => look.root === root) && root.identity) || identities.get(root.path) || "",
    ]),
    had: [...had],
    crowd: [...crowd],
    spared: [...new Set([...(frozen.length > 0 ? known.spared : []), ...looks.flatMap(({ spared }) => spared)])],
    mounts: [...mounts, ...unmounted.filter((folder) => frozen.length > 0 || isHeld(folder))],
    told: known.told.filter((path) => changes.held.some((hold) => hold.path === path)),
  };
  return changes;
}

function lookAround(snapshot: Snapshot, config: Config, known: Following, accepts: Acceptance): Look[] {
  const [roots, isOthers] = [followedRoots(snapshot, config, known), othersFiles(snapshot)];
  const identities = new Map(known.roots);
  return roots.map((root) => {
    const listing = listRoot(snapshot, config, root, roots, isOthers);
    const look: Look = { root, ...listing, ...lossesOf(snapshot, config, root, listing), standing: "same" };
    const identity = identities.get(root.path);
    if (identity === undefined) look.standing = "first";
    else if (root.identity !== undefined && root.identity !== identity) {
      if (isMostlyIntact(snapshot, root, look)) look.standing = "first";
      else if (accepts(root.path) === "none") look.standing = "other";
    }
    return look;
  });
}

/** By path, the identities of the files that this machine had before it followed their place. */
function filesHad(snapshot: Snapshot, known: Following, looks: readonly Look[]): Map<string, string> {
  const had = new Map(
    known.had.filter(([path]) => stagedBehind(snapshot, path) !== nameIn(snapshot.places.home, path)),
  );
  const identities = new Set(had.values());
  const withheld = [...known.spared, ...droppedFiles.read(snapshot.places)];
  for (const { standing, unmanaged } of looks) {
    for (const { path } of unmanaged) {
      const stats = statOf(path);
      if (!stats) continue;
      const isOld = standing === "first" || had.has(path) || identities.has(identityOf(stats));
      if (isOld || withheld.some((each) => nameIn(each, path) !== undefined)) had.set(path, identityOf(stats));
    }
  }
  return had;
}

/** A link to a stage file says where it came from. Any other file is known by its text. */
function findMoves(snapshot: Snapshot, looks: readonly Look[], had: ReadonlyMap<string, string>): Move[] {
  const { places, state } = snapshot;
  const moves = new Map<string, Move>();
  const others: NewFile[] = [];
  for (const file of looks.flatMap(({ unmanaged }) => unmanaged)) {
    const from = stagedBehind(snapshot, file.path);
    const hasLeft =
      from !== undefined &&
      state.records.get(from)?.placed &&
      statOf(recordedTarget(snapshot, from))?.isDirectory() !== false;
    if (hasLeft && !moves.has(from) && statOf(`${places.repository}/${from}`)) moves.set(from, { from, to: file.name });
    else if (from === undefined && !had.has(file.path)) others.push(file);
  }
  const missing = looks.flatMap((look) => look.missing).filter((name) => !moves.has(name));
  if (missing.length === 0 || others.length === 0) return [...moves.values()];
  const endAt = (name: string, path: string): End[] =>
    [contentAt(path) ?? []].flat().map((content) => ({ name, content }));
  const gone = missing.flatMap((name) => endAt(name, `${places.stage}/${name}`));
  return [
    ...moves.values(),
    ...pairAlike(
      gone,
      others.flatMap(({ name, path }) => endAt(name, path)),
    ),
  ];
}

/** Holds a folder that has suffered a mass loss. Returns whether it has. */
function freeze(
  snapshot: Snapshot,
  look: Look,
  movedFrom: ReadonlySet<string>,
  accepts: Acceptance,
  changes: FolderChanges,
): boolean {
  const { root, standing, replaced } = look;
  if (standing === "first" || accepts(root.path) !== "none") return false;
  const missing = look.missing.filter((name) => !movedFrom.has(name) && accepts(pathIn(root, name)) === "none");
  if (
    standing === "same" &&
    !hasLostMost(snapshot, root, { missing, replaced }) &&
    (root.identity !== undefined || missing.length === 0)
  )
    return false;
  const loss = root.identity === undefined ? "this folder is gone" : "most of this folder's files went at once";
  const isOccupied = replaced.length > 0 || (standing === "other" && look.unmanaged.length > 0);
  changes.held.push(
    holdFolder(root, standing === "other" ? "this is not the folder that dotmgr followed" : loss, isOccupied),
  );
  changes.frozen.push({ path: root.path, isOccupied });
  return true;
}

interface Circumstances {
  had: ReadonlyMap<string, string>;
  crowd: Set<string>;
  accepts: Acceptance;
}

function judgeNewFiles(
  snapshot: Snapshot,
  config: Config,
  root: Root,
  files: readonly NewFile[],
  { had, crowd, accepts }: Circumstances,
  changes: FolderChanges,
): void {
  const fresh = files.filter(({ path }) => !had.has(path) && !crowd.has(path));
  // The last files of a crowd may come after a run has seen the first.
  const crowded = new Set([...crowd].map(folderOf));
  const isStraggler = ({ name, path }: NewFile): boolean =>
    crowded.has(folderOf(path)) && !statOf(`${snapshot.places.repository}/${dirname(name)}`);
  for (const file of fresh) if (fresh.length > MOST_NEW_FILES || isStraggler(file)) crowd.add(file.path);

  const doubtOf = (file: NewFile, stats: Stats): Doubt | undefined => {
    const accepted = accepts(file.path);
    if (accepted === "named") return undefined;
    if (had.has(file.path)) return WAS_THERE;
    if (crowd.has(file.path) && accepted === "none") return CAME_IN_A_CROWD;
    return doubtAbout(snapshot, config, root, file, stats);
  };
  for (const file of files) {
    const stats = statOf(file.path);
    if (!stats || (stats.isFile() && isDatabase(file.path) && !config.rules().singlesOut(file.name, "follow")))
      continue;
    const doubt = doubtOf(file, stats);
    if (doubt) changes.held.push(holdNewFile(snapshot, root, file, doubt));
    else changes.added.push(file);
  }
}

function judgeDeletions(
  snapshot: Snapshot,
  look: Look,
  names: readonly string[],
  unmounted: readonly string[],
  accepts: Acceptance,
  changes: FolderChanges,
): void {
  const { root, managed } = look;
  const onto = once(
    () => new Map([...managed.keys()].map((name) => [stagedBehind(snapshot, pathIn(root, name)), name])),
  );
  for (const name of names) {
    // -S rebuilds a lost stage, and with it what stood in home only through the stage.
    if (!statOf(`${snapshot.places.stage}/${name}`)) continue;
    const [path, replaced] = [pathIn(root, name), onto().get(name)];
    const doubt = accepts(path) === "none" ? doubtAboutDeleting(snapshot, root, name, unmounted) : undefined;
    if (replaced) changes.held.push(holdReplacement(name, path, replaced));
    else if (doubt) changes.held.push(holdDeletion(name, path, doubt));
    else changes.removed.push(name);
  }
}
