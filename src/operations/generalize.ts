import { applyPlan, planEach } from "../apply/apply.ts";
import { placementOf } from "../attributes/attributes.ts";
import { type Config, configAt, loadConfig } from "../config/load.ts";
import { isCipher } from "../files/content.ts";
import { hooked } from "../hooks/events.ts";
import { FILES_NAME, pretty } from "../host/places.ts";
import { withLocalKeysOf } from "../layers/layer.ts";
import type { Intent } from "../plan/edit.ts";
import { leavesRecorded, planGeneralize, withEncryption } from "../plan/generalize.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import type { SettingSource } from "../read/generic.ts";
import { muted } from "../report.ts";
import { isEditorLitter } from "../repository/listing.ts";
import { isInStep, pathsOf, survey } from "../repository/managed-file.ts";
import type { Run } from "../repository/run.ts";
import { select } from "../repository/select.ts";
import { planOptions, type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { awaitsItsPlace } from "../repository/type-change.ts";
import { pathArgument } from "../text/shell.ts";

/** The setting that a file was written with; the configuration is read only where it may keep more out of the repository. */
export function recordedSettings(snapshot: Snapshot): SettingSource {
  const { places } = snapshot;
  let config: Config | undefined;
  const mayProtect = [places.home, places.repository].some((folder) =>
    /local=|encrypt/.test(configAt(`${folder}/${FILES_NAME}`)?.text ?? ""),
  );
  return async (name, generic, recorded) => {
    const needsConfig = !recorded || (!recorded.attributes.encrypt && isCipher(generic?.content));
    if (recorded && !needsConfig && !mayProtect) return recorded;
    config ??= await loadConfig(needsConfig ? snapshot : { ...snapshot, report: muted(snapshot.report) });
    if (config.tagsInDoubt && needsConfig) throw new Problem("waits until tags.conf is mended");
    const setting = config.settingOf(name, generic);
    if (!recorded || (setting.attributes.encrypt && !recorded.attributes.encrypt)) return setting;
    return withLocalKeysOf(setting, recorded);
  };
}

/** Returns a step for each file of which the repository now holds this host's version. `intent` is for those that a path names itself. */
export async function generalize(run: Run, paths: readonly string[], intent: Intent = "unattended"): Promise<Step[]> {
  const first = takeSnapshot(run);
  const named = new Set<string>();
  const names = selectEdited(first, paths, (name) => named.add(name));
  if (names.length === 0 && paths.length > 0) return [];
  const intentFor = (name: string): Intent => (intent === "deliberate" && !named.has(name) ? "unattended" : intent);
  return hooked(run, "generalize", (inner, hooksFirst) =>
    generalizeFiles(hooksFirst ? takeSnapshot(inner) : first, names, paths.length > 0, intentFor),
  );
}

/** A save hook may fire on anything, so a path that is not managed is no error. */
export function selectEdited(snapshot: Snapshot, paths: readonly string[], named?: (name: string) => void): string[] {
  const { places, report } = snapshot;
  const unmanaged = (path: string): void => report.result(`${pretty(path, places.home)} is not managed by dotmgr`);
  return select(snapshot, paths, { unmanaged, throughLinks: true, ...(named && { named }) });
}

async function generalizeFiles(
  snapshot: Snapshot,
  names: readonly string[],
  named: boolean,
  intentFor: (name: string) => Intent,
): Promise<Step[]> {
  const { state } = snapshot;
  const options = planOptions(snapshot);
  const settingOf = recordedSettings(snapshot);
  const recorded = new Set<string>();

  const steps = await planEach(snapshot, names, async (name): Promise<Step> => {
    if (isInStep(snapshot, state.records.get(name), false)) {
      recorded.add(name);
      return { ...plainStep(pathsOf(snapshot, name).home, []), name };
    }
    if (awaitsItsPlace(snapshot, name)) return { ...plainStep(pathsOf(snapshot, name).home, []), name };
    const found = await survey(snapshot, name, settingOf);
    const step = withEncryption(planGeneralize(found, options, intentFor(name)), found, false);
    if (leavesRecorded(found, step) && (found.base || !isEditorLitter(name))) recorded.add(name);
    if (placementOf(found.setting.attributes) === "none") step.unlessIgnored = true;
    if (
      found.home.kind === "foreign" &&
      named &&
      !["create", "modify"].includes(placementOf(found.setting.attributes))
    ) {
      const hints = [
        `record it: dotmgr -A --force ${pathArgument(name)}`,
        `replace it: dotmgr -Sl ${pathArgument(name)}`,
      ];
      step.warnings.push(new Problem("is not linked to the stage, so its edits are not recorded", { hints }));
    }
    return step;
  });
  return applyPlan(snapshot, steps).filter(({ name }) => recorded.has(name));
}
