import { applyPlan } from "../apply/apply.ts";
import { withoutRulesFor } from "../attributes/moving.ts";
import type { Rule } from "../attributes/rules.ts";
import type { Config } from "../config/config.ts";
import { loadConfig } from "../config/load.ts";
import { statOf } from "../disk/read.ts";
import { foldersAbove, nameIn } from "../files/paths.ts";
import type { Acceptance, FolderChanges } from "../follow/changes.ts";
import type { Hold } from "../follow/holds.ts";
import type { LeftAlone } from "../follow/left-alone.ts";
import { leftAloneBy } from "../follow/left-alone.ts";
import { namesakesOf, planStrandedLinks } from "../follow/stranded.ts";
import { surveyFolders } from "../follow/survey.ts";
import type { NewFile } from "../follow/walk.ts";
import { planDeleted } from "../plan/move.ts";
import type { Handled } from "../plan/step.ts";
import { readFiles } from "../read/files.ts";
import { recordedSettings } from "../read/generic.ts";
import type { Run } from "../repository/run.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { recordedTarget, targetOf } from "../repository/targets.ts";
import { writeFollowing } from "../state/following.ts";
import { planEach } from "../tree/each-file.ts";
import { planTaking } from "./add.ts";
import { moveWithRules } from "./move.ts";
import { rewriteRules } from "./rewrite-config.ts";

export interface RecordedFolders {
  done: Handled[];
  /** The files whose edits are not to be recorded under their present names. */
  left: LeftAlone;
  /** The new names of those that have moved. */
  arrived: string[];
}

/** Records the additions, deletions and moves in followed folders, at or below `paths`. */
export async function recordFolders(
  snapshot: Snapshot,
  config: Config,
  paths: readonly string[],
  accept: boolean,
): Promise<RecordedFolders> {
  const { places, options } = snapshot;
  const concerns = (path: string): boolean => paths.some((each) => nameIn(each, path) !== undefined);
  const accepts: Acceptance = (path) => {
    if (!accept || !concerns(path)) return "none";
    return paths.includes(path) ? "named" : "folder";
  };
  const changes = surveyFolders(snapshot, config, accepts);
  const told = tellHolds(
    snapshot,
    changes,
    (path) => concerns(path) || paths.some((each) => nameIn(path, each) !== undefined),
    paths,
  );
  if (!options.dryRun) writeFollowing(places, { ...changes.following, told });

  const placeOf = (name: string): string => targetOf(places, name, config.attributesOf(name));
  const removed = changes.removed.filter((name) => concerns(recordedTarget(snapshot, name)));
  const moved = changes.moved.filter(
    ({ from, to }) => concerns(recordedTarget(snapshot, from)) || concerns(placeOf(to)),
  );
  const added = changes.added.filter(({ path }) => concerns(path));
  // In this order, a file can take the place of a folder, and a folder that of a file.
  const deletions = removed.length > 0 ? await recordDeletions(snapshot, config, removed, changes) : [];
  const moves = moved.length > 0 ? await moveWithRules(snapshot, moved) : [];
  const additions = added.length > 0 ? await recordAdditions(takeSnapshot(snapshot), added) : [];

  const isDone = new Set(moves.map(({ name }) => name));
  const arrived = options.dryRun ? [] : moved.flatMap(({ to }) => (isDone.has(to) ? to : []));
  return { done: [...deletions, ...moves, ...additions], left: leftAloneBy(snapshot, changes), arrived };
}

/** Beyond this many, new files that are held for one reason are counted. */
const LISTED = 5;

/** A new file is named once, and again only to a command that names it. Returns those that the user has heard of. */
function tellHolds(
  { report }: Run,
  { held, following }: FolderChanges,
  concerns: (path: string) => boolean,
  named: readonly string[],
): string[] {
  const told = new Set(following.told);
  const news = new Map<string, Hold[]>();
  for (const hold of held.filter(({ path }) => concerns(path))) {
    if (hold.kind !== "new file") report.fail(hold.problem);
    else if (!told.has(hold.path) || named.includes(hold.path)) {
      told.add(hold.path);
      if (!news.get(hold.problem.message)?.push(hold)) news.set(hold.problem.message, [hold]);
    }
  }
  for (const holds of news.values()) {
    const more = holds.length > LISTED ? [`so are ${holds.length - 1} more files; dotmgr status lists them`] : [];
    for (const { problem } of more.length > 0 ? holds.slice(0, 1) : holds) report.warn(problem.in("", ...more));
  }
  return [...told];
}

async function recordDeletions(
  snapshot: Snapshot,
  config: Config,
  names: readonly string[],
  changes: FolderChanges,
): Promise<Handled[]> {
  const files = readFiles({ ...snapshot, secrets: "reuse" }, config, names, recordedSettings(snapshot, config));
  const plan = await planEach(snapshot, files, planDeleted);
  const deleted = plan.flatMap(({ name, actions }) => (actions.includes("deleted") ? name : []));
  const unmanaged = [...changes.added, ...changes.held.filter(({ kind }) => kind === "new file")].map(
    ({ path }) => path,
  );
  const aside = [...changes.passed, ...unmanaged, ...changes.following.roots.flatMap(([path]) => namesakesOf(path))];
  const { done } = await applyPlan(snapshot, [...planStrandedLinks(snapshot, deleted, aside), ...plan], config);

  // A rule that names a folder makes it on every host. A file's rules stay, for a host that brings the file back.
  const isGone = (folder: string): boolean =>
    !statOf(targetOf(snapshot.places, folder, config.attributesOf(`${folder}/`))) &&
    !statOf(`${snapshot.places.repository}/${folder}`);
  const folders = [...foldersAbove(deleted)].filter(isGone).map((folder) => `${folder}/`);
  const isForFiles = ({ pattern, assignments }: Rule): boolean =>
    !pattern.endsWith("/") || assignments.some(([name]) => name !== "mode" && name !== "follow");
  const ruled = await rewriteRules(snapshot, (text) => withoutRulesFor(text, folders, isForFiles));
  return [...done.filter(({ name }) => deleted.includes(name)), ...ruled];
}

async function recordAdditions(snapshot: Snapshot, added: readonly NewFile[]): Promise<Handled[]> {
  const config = await loadConfig(snapshot);
  const files = readFiles(
    snapshot,
    config,
    added.map(({ name }) => name),
  );
  const plan = await planEach(snapshot, files, (file) => planTaking(snapshot, file, "unattended"));
  return (await applyPlan(snapshot, plan, config)).done;
}
