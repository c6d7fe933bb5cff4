import type { Step } from "../plan/step.ts";
import { type Config, loadConfig } from "./config.ts";
import type { Context } from "./context.ts";
import { hooked } from "./events.ts";
import { specializeStep } from "./placing.ts";
import { withoutReleased } from "./released.ts";
import { carryOut, planEach } from "./run.ts";
import { managedUnder, select } from "./select.ts";
import { isInStep, survey } from "./survey.ts";
import { hasExternals, WholePlan } from "./whole-plan.ts";
import { openWorkspace, planOptions, type Workspace } from "./workspace.ts";

export interface SpecializeOptions {
  link: boolean;
  /** Fetch externals again. */
  refresh?: boolean;
  /** Names what is neither deployed nor swept away, unless it is deployed already. Set in an unattended run. */
  skipNew?: (name: string) => boolean;
}

export function specialize(context: Context, paths: readonly string[], options: SpecializeOptions): Promise<Step[]> {
  return hooked(context, "specialize", (inner) => specializeFiles(inner, paths, options));
}

async function specializeFiles(
  context: Context,
  paths: readonly string[],
  { link, skipNew, refresh = false }: SpecializeOptions,
): Promise<Step[]> {
  let workspace = openWorkspace(context);
  let config = await loadConfig(workspace);
  if (config.settings.ask.size > 0 && (await import("./questions.ts")).supplyValues(context, config.settings)) {
    workspace = openWorkspace(context);
    config = await loadConfig(workspace);
  }
  const options = planOptions(workspace, link);
  const selected = select(workspace, paths);
  const stow = link ? config.settings["stow.directory"] : undefined;
  const unfolding = stow ? new (await import("./unfold.ts")).Unfolding(workspace, stow, selected) : undefined;
  // All that an unfolded link showed must be linked now, also what was not asked for or looks linked through it.
  const uncovered = unfolding?.folders.flatMap((folder) => managedUnder(workspace, folder)) ?? [];
  const names = (uncovered.length > 0 ? [...new Set([...selected, ...uncovered])] : selected).filter(
    (name) => !(skipNew?.(name) && !workspace.state.records.get(name)),
  );
  const run = new WholePlan(workspace, config, names, paths.length === 0);
  const wanted = skipNew ? withoutReleased(workspace, names) : names;
  const pending = wanted.filter((name) => unfolding?.covers(name) || needsSpecializing(workspace, config, name, link));
  const planned = await planEach(workspace, pending, async (name) =>
    specializeStep(workspace, run.note(await survey(workspace, name, config.settingOf)), config, options),
  );

  const rivals = await run.rivals();
  for (const problem of rivals.values()) context.report.fail(problem);
  const steps = planned.filter(({ name }) => !rivals.has(name));
  const { first, last } = await run.around(steps, link, skipNew);
  for (const step of steps) {
    const replacesLink = step.changes.some(
      ({ before, backup }) => backup === "original" && before?.content.kind === "link",
    );
    if (replacesLink || unfolding?.covers(step.name))
      (await import("./displaced.ts")).noteDisplaced(step, context.places.home);
  }
  const placing = [...first, ...steps];
  const done = carryOut(workspace, [
    ...(unfolding?.removals ?? []),
    ...placing,
    ...(unfolding?.remainder(names, placing) ?? []),
    ...last,
  ]);
  if (done.length > 0 && paths.length === 0 && !context.options.dryRun)
    (await import("../disk/prune.ts")).prune(workspace.state);
  const copied = await copyUnlinkable(workspace);
  const fetched =
    paths.length === 0 && hasExternals(context)
      ? await (await import("./externals.ts")).deployExternals(workspace, config, { link, refresh })
      : [];
  return done.concat(copied, fetched);
}

/** Where making a link has just failed for lack of symbolic links, the files are copied instead. */
function copyUnlinkable(workspace: Workspace): Promise<Step[]> | Step[] {
  const paths = workspace.unlinkable.map((name) => `${workspace.places.repository}/${name}`);
  return paths.length > 0 ? specializeFiles(workspace, paths, { link: true }) : [];
}

export function needsSpecializing(workspace: Workspace, config: Config, name: string, link: boolean): boolean {
  const record = workspace.state.records.get(name);
  return record?.inStep?.key !== config.key || !isInStep(workspace, record, link);
}
