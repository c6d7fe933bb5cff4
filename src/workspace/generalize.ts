import { placementOf } from "../attributes/attributes.ts";
import { FILES_NAME, pretty } from "../host/places.ts";
import { withLocalKeysOf } from "../layers/layer.ts";
import { isCipher } from "../plan/content.ts";
import type { Intent } from "../plan/edit.ts";
import { leavesRecorded, planGeneralize, withEncryption } from "../plan/generalize.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { muted } from "../report.ts";
import { pathArgument } from "../text/shell.ts";
import { type Config, configAt, loadConfig } from "./config.ts";
import type { Context } from "./context.ts";
import { hooked } from "./events.ts";
import type { SettingSource } from "./generic.ts";
import { isEditorLitter } from "./listing.ts";
import { carryOut, planEach } from "./run.ts";
import { select } from "./select.ts";
import { isInStep, pathsOf, survey } from "./survey.ts";
import { awaitsItsPlace } from "./type-change.ts";
import { openWorkspace, planOptions, type Workspace } from "./workspace.ts";

/** The setting that a file was written with; the configuration is read only where it may keep more out of the repository. */
export function recordedSettings(workspace: Workspace): SettingSource {
  const { places } = workspace;
  let config: Config | undefined;
  const mayProtect = [places.home, places.repository].some((folder) =>
    /local=|encrypt/.test(configAt(`${folder}/${FILES_NAME}`)?.text ?? ""),
  );
  return async (name, generic, recorded) => {
    const needsConfig = !recorded || (!recorded.attributes.encrypt && isCipher(generic?.content));
    if (recorded && !needsConfig && !mayProtect) return recorded;
    config ??= await loadConfig(needsConfig ? workspace : { ...workspace, report: muted(workspace.report) });
    if (config.tagsInDoubt && needsConfig) throw new Problem("waits until tags.conf is mended");
    const setting = config.settingOf(name, generic);
    if (!recorded || (setting.attributes.encrypt && !recorded.attributes.encrypt)) return setting;
    return withLocalKeysOf(setting, recorded);
  };
}

/** Returns a step for each file of which the repository now holds this host's version. `intent` is for those that a path names itself. */
export async function generalize(
  context: Context,
  paths: readonly string[],
  intent: Intent = "unattended",
): Promise<Step[]> {
  const first = openWorkspace(context);
  const named = new Set<string>();
  const names = selectEdited(first, paths, (name) => named.add(name));
  if (names.length === 0 && paths.length > 0) return [];
  const intentFor = (name: string): Intent => (intent === "deliberate" && !named.has(name) ? "unattended" : intent);
  return hooked(context, "generalize", (inner, hooksFirst) =>
    generalizeFiles(hooksFirst ? openWorkspace(inner) : first, names, paths.length > 0, intentFor),
  );
}

/** A save hook may fire on anything, so a path that is not managed is no error. */
export function selectEdited(workspace: Workspace, paths: readonly string[], named?: (name: string) => void): string[] {
  const { places, report } = workspace;
  const unmanaged = (path: string): void => report.result(`${pretty(path, places.home)} is not managed by dotmgr`);
  return select(workspace, paths, { unmanaged, throughLinks: true, ...(named && { named }) });
}

async function generalizeFiles(
  workspace: Workspace,
  names: readonly string[],
  named: boolean,
  intentFor: (name: string) => Intent,
): Promise<Step[]> {
  const { state } = workspace;
  const options = planOptions(workspace);
  const settingOf = recordedSettings(workspace);
  const recorded = new Set<string>();

  const steps = await planEach(workspace, names, async (name): Promise<Step> => {
    if (isInStep(workspace, state.records.get(name), false)) {
      recorded.add(name);
      return { ...plainStep(pathsOf(workspace, name).home, []), name };
    }
    if (awaitsItsPlace(workspace, name)) return { ...plainStep(pathsOf(workspace, name).home, []), name };
    const found = await survey(workspace, name, settingOf);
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
  return carryOut(workspace, steps).filter(({ name }) => recorded.has(name));
}
