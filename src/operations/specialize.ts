import { applyPlan, planEach } from "../apply/apply.ts";
import { type Config, loadConfig } from "../config/load.ts";
import { hooked } from "../hooks/events.ts";
import type { Step } from "../plan/step.ts";
import { isInStep, survey } from "../repository/managed-file.ts";
import { withoutReleased } from "../repository/released.ts";
import type { Run } from "../repository/run.ts";
import { managedUnder, select } from "../repository/select.ts";
import { planOptions, type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { specializeStep } from "../tree/placing.ts";
import { hasExternals, WholePlan } from "../tree/tree.ts";

export interface SpecializeOptions {
  link: boolean;
  /** Fetch externals again. */
  refresh?: boolean;
  /** Names what is neither deployed nor swept away, unless it is deployed already. Set in an unattended run. */
  skipNew?: (name: string) => boolean;
}

export function specialize(run: Run, paths: readonly string[], options: SpecializeOptions): Promise<Step[]> {
  return hooked(run, "specialize", (inner) => specializeFiles(inner, paths, options));
}

async function specializeFiles(
  run: Run,
  paths: readonly string[],
  { link, skipNew, refresh = false }: SpecializeOptions,
): Promise<Step[]> {
  let snapshot = takeSnapshot(run);
  let config = await loadConfig(snapshot);
  if (config.settings.ask.size > 0 && (await import("./questions.ts")).supplyValues(run, config.settings)) {
    snapshot = takeSnapshot(run);
    config = await loadConfig(snapshot);
  }
  const options = planOptions(snapshot, link);
  const selected = select(snapshot, paths);
  const stow = link ? config.settings["stow.directory"] : undefined;
  const unfolding = stow ? new (await import("../tree/stow-links.ts")).StowLinks(snapshot, stow, selected) : undefined;
  // All that an unfolded link showed must be linked now, also what was not asked for or looks linked through it.
  const uncovered = unfolding?.folders.flatMap((folder) => managedUnder(snapshot, folder)) ?? [];
  const names = (uncovered.length > 0 ? [...new Set([...selected, ...uncovered])] : selected).filter(
    (name) => !(skipNew?.(name) && !snapshot.state.records.get(name)),
  );
  const whole = new WholePlan(snapshot, config, names, paths.length === 0);
  const wanted = skipNew ? withoutReleased(snapshot, names) : names;
  const pending = wanted.filter((name) => unfolding?.covers(name) || needsSpecializing(snapshot, config, name, link));
  const planned = await planEach(snapshot, pending, async (name) =>
    specializeStep(snapshot, whole.note(await survey(snapshot, name, config.settingOf)), config, options),
  );

  const rivals = await whole.rivals();
  for (const problem of rivals.values()) run.report.fail(problem);
  const steps = planned.filter(({ name }) => !rivals.has(name));
  const { first, last } = await whole.around(steps, link, skipNew);
  for (const step of steps) {
    const replacesLink = step.changes.some(
      ({ before, backup }) => backup === "original" && before?.content.kind === "link",
    );
    if (replacesLink || unfolding?.covers(step.name))
      (await import("../tree/displaced.ts")).noteDisplaced(step, run.places.home);
  }
  const placing = [...first, ...steps];
  const done = applyPlan(snapshot, [
    ...(unfolding?.removals ?? []),
    ...placing,
    ...(unfolding?.remainder(names, placing) ?? []),
    ...last,
  ]);
  if (done.length > 0 && paths.length === 0 && !run.options.dryRun)
    (await import("../state/prune.ts")).prune(snapshot.state);
  const copied = await copyUnlinkable(snapshot);
  const fetched =
    paths.length === 0 && hasExternals(run)
      ? await (await import("../externals/deploy.ts")).deployExternals(snapshot, config, { link, refresh })
      : [];
  return done.concat(copied, fetched);
}

/** Where making a link has just failed for lack of symbolic links, the files are copied instead. */
function copyUnlinkable(snapshot: Snapshot): Promise<Step[]> | Step[] {
  const paths = snapshot.unlinkable.map((name) => `${snapshot.places.repository}/${name}`);
  return paths.length > 0 ? specializeFiles(snapshot, paths, { link: true }) : [];
}

export function needsSpecializing(snapshot: Snapshot, config: Config, name: string, link: boolean): boolean {
  const record = snapshot.state.records.get(name);
  return record?.inStep?.key !== config.key || !isInStep(snapshot, record, link);
}
