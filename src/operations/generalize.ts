import { loadConfig } from "../config/load.ts";
import { pretty } from "../files/paths.ts";
import { needsSurvey, rootsAround } from "../follow/left-alone.ts";
import { hooked } from "../hooks/fire.ts";
import type { Intent } from "../plan/edit.ts";
import type { Handled } from "../plan/step.ts";
import type { Run } from "../repository/run.ts";
import { select } from "../repository/select.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { recordEdits } from "./record-edits.ts";
import type { FolderSelection } from "./record-folders.ts";
import { recordFolders } from "./record-folders.ts";

export interface GeneralizeOptions {
  /** For the files that a path names itself. */
  intent?: Intent;
  /** Record what a followed folder would hold at or below the paths. */
  accept?: boolean;
}

/** What one -G is about. */
export interface Selection extends FolderSelection {
  names: readonly string[];
  /** Given if the user chose the files. */
  intentFor?: ((name: string) => Intent) | undefined;
}

export const EVERYWHERE = ["/"];

/** -G: carries back what was done in home. Returns the files that may be committed. */
export async function generalize(
  run: Run,
  paths: readonly string[],
  options: GeneralizeOptions = {},
): Promise<Handled[]> {
  const snapshot = takeSnapshot(run);
  const selection = selectEdited(snapshot, paths, options);
  return paths.length > 0 && isEmpty(selection) ? [] : generalizeSelected(snapshot, selection);
}

export function generalizeSelected(first: Snapshot, selection: Selection): Promise<Handled[]> {
  const { names, intentFor, followed } = selection;
  return hooked(first, "generalize", async (run, hooksRan) => {
    const snapshot = hooksRan ? takeSnapshot(run) : first;
    const config = await loadConfig(snapshot);
    if (!followed.some((path) => rootsAround(snapshot, path).length > 0))
      return recordEdits(snapshot, config, names, intentFor);

    const { done, left, arrived } = await recordFolders(snapshot, config, selection);
    const edited = [...names.filter((name) => !left.covers(name)), ...arrived];
    const next = done.length > 0 ? takeSnapshot(run) : snapshot;
    return [
      ...done,
      ...(await recordEdits(next, done.length > 0 ? await loadConfig(next) : config, edited, intentFor)),
    ];
  });
}

/** A save hook may fire on anything, so a path that is neither managed nor followed is no error. */
export function selectEdited(
  snapshot: Snapshot,
  paths: readonly string[],
  { intent = "unattended", accept }: GeneralizeOptions = {},
): Selection {
  if (paths.length === 0) return { names: select(snapshot, []), followed: EVERYWHERE, accept };
  const { places, report } = snapshot;
  const [named, followed] = [new Set<string>(), new Set<string>()];
  const note = (name: string, path: string): void => void (needsSurvey(snapshot, name, path) && followed.add(path));
  const names = select(snapshot, paths, {
    throughLinks: true,
    named: (name) => named.add(name),
    found: (name) =>
      note(
        name,
        snapshot.state.records.get(name) ? recordedTarget(snapshot, name) : `${places.home}/${name}`.replace(/\/$/, ""),
      ),
    unmanaged(path) {
      note("", path);
      if (!followed.has(path)) report.result(`${pretty(path, places.home)} is not managed by dotmgr`);
    },
  });
  // A folder that `path=` has moved is known by its files' places.
  for (const name of snapshot.state.records.anyRelocated() ? names : []) note(name, recordedTarget(snapshot, name));
  const intentFor = (name: string): Intent => (intent === "deliberate" && !named.has(name) ? "unattended" : intent);
  return { names, intentFor, followed: [...followed], accept };
}

export function isEmpty({ names, followed }: Selection): boolean {
  return names.length === 0 && followed.length === 0;
}
