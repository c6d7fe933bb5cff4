import { applyPlan } from "../apply/apply.ts";
import { loadConfig } from "../config/load.ts";
import { pretty } from "../files/paths.ts";
import { hooked } from "../hooks/fire.ts";
import type { Intent } from "../plan/edit.ts";
import { planRecording } from "../plan/generalize.ts";
import type { Handled } from "../plan/step.ts";
import { readFiles } from "../read/files.ts";
import { recordedSettings } from "../read/generic.ts";
import { isInStep } from "../repository/in-step.ts";
import type { Run } from "../repository/run.ts";
import { select } from "../repository/select.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { awaitsItsPlace } from "../repository/type-change.ts";
import { planEach, planOptions } from "../tree/each-file.ts";

/** -G: carries edits back. `intent` is for the files that a path names itself. Returns the files that may be committed. */
export async function generalize(
  run: Run,
  paths: readonly string[],
  intent: Intent = "unattended",
): Promise<Handled[]> {
  const snapshot = takeSnapshot(run);
  const named = new Set<string>();
  const names = selectEdited(snapshot, paths, (name) => named.add(name));
  if (names.length === 0 && paths.length > 0) return [];
  const intentFor = (name: string): Intent => (intent === "deliberate" && !named.has(name) ? "unattended" : intent);
  return generalizeNames(snapshot, names, paths.length > 0 ? intentFor : undefined);
}

/** `intentFor` is given if the user chose the files. */
export function generalizeNames(
  first: Snapshot,
  names: readonly string[],
  intentFor?: (name: string) => Intent,
): Promise<Handled[]> {
  return hooked(first, "generalize", async (run, hooksRan) => {
    const snapshot = hooksRan ? takeSnapshot(run) : first;
    const config = await loadConfig(snapshot);

    const inStep = new Set(names.filter((name) => isInStep(snapshot, snapshot.state.records.get(name), false)));
    const stale = names.filter((name) => !inStep.has(name) && !awaitsItsPlace(snapshot, name));
    const files = readFiles(snapshot, config, stale, recordedSettings(snapshot, config));

    const plan = await planEach(snapshot, files, (file) =>
      planRecording(file, planOptions(run), intentFor?.(file.name)),
    );

    const { done } = await applyPlan(snapshot, plan, config);
    const recorded = new Map(done.flatMap((step) => (step.recorded ? [[step.name, step]] : [])));
    return names.flatMap((name) => (inStep.has(name) ? unchanged(snapshot, name) : (recorded.get(name) ?? [])));
  });
}

/** A save hook may fire on anything, so a path that is not managed is no error. */
export function selectEdited(snapshot: Snapshot, paths: readonly string[], named?: (name: string) => void): string[] {
  const { places, report } = snapshot;
  const unmanaged = (path: string): void => report.result(`${pretty(path, places.home)} is not managed by dotmgr`);
  return select(snapshot, paths, { unmanaged, throughLinks: true, named });
}

function unchanged({ places }: Run, name: string): Handled {
  return { name, shown: `${places.home}/${name}`, changes: [] };
}
