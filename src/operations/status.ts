import { loadConfig } from "../config/load.ts";
import { nameIn } from "../host/places.ts";
import { Held } from "../plan/edit.ts";
import { planGeneralize } from "../plan/generalize.ts";
import type { ManagedFile } from "../plan/managed-file.ts";
import { type FileState, stateOf } from "../plan/state.ts";
import type { Step } from "../plan/step.ts";
import { Conflict } from "../plan/versions.ts";
import { asProblem, NotFetched, type Problem, Skipped } from "../problem.ts";
import { survey } from "../repository/managed-file.ts";
import { select } from "../repository/select.ts";
import { planOptions, type Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { specializeStep } from "../tree/placing.ts";
import { hasExternals, WholePlan } from "../tree/tree.ts";
import { needsSpecializing } from "./specialize.ts";

/** What -Sl and -G would each do to one file. */
export interface Preview {
  name: string;
  target: string;
  state: FileState;
  survey?: ManagedFile;
  specialize?: Step;
  generalize?: Step;
  problem?: Problem;
}

export async function preview(opened: Snapshot, paths: readonly string[]): Promise<Preview[]> {
  const snapshot: Snapshot = { ...opened, secrets: opened.secrets ?? "recorded" };
  const config = await loadConfig(snapshot);
  const options = planOptions(snapshot, true);
  const names = select(snapshot, paths);
  const whole = new WholePlan(snapshot, config, names, paths.length === 0);
  const previews: Preview[] = [];
  for (const name of names) {
    const file: Preview = {
      name,
      target: recordedTarget(snapshot, name),
      state: "clean",
    };
    previews.push(file);
    if (!needsSpecializing(snapshot, config, name, true)) continue;
    try {
      file.survey = whole.note(await survey(snapshot, name, config.settingOf));
      file.target = file.survey.paths.home;
      file.generalize = planGeneralize(file.survey, options);
      file.specialize = await specializeStep(snapshot, file.survey, config, options);
      file.state = stateOf(file.survey, file.specialize, file.generalize);
      snapshot.folderCache.expect(file.specialize);
    } catch (error) {
      const edited = file.generalize?.actions.includes("generalized");
      file.state = stateAfter(error) ?? (edited ? "edited" : "error");
      if (error instanceof NotFetched) file.state = file.survey?.base ? "outdated" : "new";
      else if (file.state !== "edited") file.problem = asProblem(error, file.target);
    }
  }

  const rivals = await whole.rivals();
  for (const file of previews)
    if (rivals.has(file.name))
      Object.assign(file, { state: "error", problem: rivals.get(file.name), specialize: undefined });
  const { first, last } = await whole.around(
    previews.flatMap((file) => file.specialize ?? []),
    true,
  );
  const extra =
    (state: FileState) =>
    (step: Step): Preview => ({
      name: nameIn(snapshot.places.home, step.shown) ?? step.shown,
      target: step.shown,
      state,
      specialize: step,
    });
  const outside = paths.length === 0 && hasExternals(snapshot) ? await import("../externals/deploy.ts") : undefined;
  const pending = outside?.pendingExternals(snapshot, (await outside.readExternals(snapshot, config)).externals) ?? [];
  const externals = pending.map(
    ({ target }): Preview => ({ name: nameIn(snapshot.places.home, target) ?? target, target, state: "external" }),
  );
  return [...first.map(extra("folder")), ...previews, ...externals, ...last.map(extra("unwanted"))];
}

function stateAfter(error: unknown): FileState | undefined {
  if (error instanceof Conflict) return "conflict";
  if (error instanceof Held) return "held";
  return error instanceof Skipped ? "skipped" : undefined;
}
