import { outline } from "../blocks/parse.ts";
import { decode } from "../layers/encoding.ts";
import { type PlanOptions, planSpecialize } from "../plan/specialize.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import { baseOf } from "../plan/versions.ts";
import { Problem, within } from "../problem.ts";
import { type Config, loadConfig } from "./config.ts";
import type { Context } from "./context.ts";
import { carryOut, planEach } from "./run.ts";
import { select } from "./select.ts";
import { isInStep, survey } from "./survey.ts";
import { openWorkspace, planOptions, type Workspace } from "./workspace.ts";

export interface SpecializeOptions {
  link: boolean;
  /** Leaves out files of the repository that are not deployed yet. */
  skipNew?: (name: string) => boolean;
}

export async function specialize(
  context: Context,
  paths: readonly string[],
  { link, skipNew }: SpecializeOptions,
): Promise<Step[]> {
  const workspace = openWorkspace(context);
  const config = await loadConfig(workspace);
  const options = planOptions(workspace, link);
  const names = select(workspace, paths).filter(
    (name) =>
      needsSpecializing(workspace, config, name, link) && !(skipNew?.(name) && !workspace.state.records.get(name)),
  );
  const steps = await planEach(workspace, names, async (name) =>
    specializeStep(await survey(workspace, name, config.settingOf), config, options),
  );
  const done = carryOut(workspace, steps);
  if (done.length > 0 && paths.length === 0 && !context.options.dryRun)
    (await import("../disk/prune.ts")).prune(workspace.state);
  return done;
}

export function needsSpecializing(workspace: Workspace, config: Config, name: string, link: boolean): boolean {
  const record = workspace.state.records.get(name);
  return record?.inStep?.key !== config.key || !isInStep(workspace, record, link);
}

export function specializeStep(found: Survey, config: Config, options: PlanOptions): Step {
  if (config.tagsInDoubt && hasBlocks(found)) throw new Problem("has blocks, so it waits until tags.conf is mended");
  try {
    return planSpecialize(found, options, config.key);
  } catch (error) {
    // A fault that the generic file has by itself is reported at its line there.
    const { generic, setting, paths } = found;
    if (generic) within(paths.repository, () => baseOf(generic, setting, options.lensFor));
    throw error;
  }
}

function hasBlocks({ generic, setting }: Survey): boolean {
  const text =
    generic?.content.kind === "file" && !setting.attributes.raw ? decode(generic.content.bytes)?.text : undefined;
  return text !== undefined && (outline(text, setting.attributes.comment)?.blocks.length ?? 0) > 0;
}
