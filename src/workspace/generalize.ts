import { join } from "node:path";
import { placementOf } from "../attributes/attributes.ts";
import { pretty } from "../host/places.ts";
import { isCipher } from "../plan/content.ts";
import { leavesRecorded, planGeneralize, withEncryption } from "../plan/generalize.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";
import type { Config } from "./config.ts";
import type { Context } from "./context.ts";
import { hooked } from "./events.ts";
import type { SettingSource } from "./generic.ts";
import { isEditorLitter } from "./listing.ts";
import { carryOut, planEach } from "./run.ts";
import { select } from "./select.ts";
import { isInStep, pathsOf, survey } from "./survey.ts";
import { openWorkspace, planOptions, type Workspace } from "./workspace.ts";

/** The setting that a file was written with; the configuration is read only for a file that has no record. */
export function recordedSettings(workspace: Workspace): SettingSource {
  let config: Config | undefined;
  return async (name, generic, recorded) => {
    // Another host may have encrypted the file since.
    if (recorded && (recorded.attributes.encrypt || !isCipher(generic?.content))) return recorded;
    config ??= await (await import("./config.ts")).loadConfig(workspace);
    if (config.tagsInDoubt) throw new Problem("waits until tags.conf is mended");
    const setting = config.settingOf(name, generic);
    return recorded && !setting.attributes.encrypt ? recorded : setting;
  };
}

/** Returns a step for each file of which the repository now holds this host's version. */
export async function generalize(context: Context, paths: readonly string[]): Promise<Step[]> {
  const { places, report } = context;
  const unmanaged = (name: string): void =>
    report.result(`${pretty(join(places.home, name), places.home)} is not managed by dotmgr`);
  const first = openWorkspace(context);
  const names = select(first, paths, { unmanaged, throughLinks: true });
  if (names.length === 0 && paths.length > 0) return [];
  return hooked(context, "generalize", (inner, hooksFirst) =>
    generalizeFiles(hooksFirst ? openWorkspace(inner) : first, names, paths.length > 0),
  );
}

async function generalizeFiles(workspace: Workspace, names: readonly string[], named: boolean): Promise<Step[]> {
  const { state } = workspace;
  const options = planOptions(workspace);
  const settingOf = recordedSettings(workspace);
  const recorded = new Set<string>();

  const steps = await planEach(workspace, names, async (name): Promise<Step> => {
    if (isInStep(workspace, state.records.get(name), false)) {
      recorded.add(name);
      return { ...plainStep(pathsOf(workspace, name).home, []), name };
    }
    const found = await survey(workspace, name, settingOf);
    const step = withEncryption(planGeneralize(found, options), found, false);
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
