import { nameIn } from "../host/places.ts";
import { Held } from "../plan/edit.ts";
import { planGeneralize } from "../plan/generalize.ts";
import { type FileState, stateOf } from "../plan/state.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import { Conflict } from "../plan/versions.ts";
import { asProblem, NotFetched, type Problem, Skipped } from "../problem.ts";
import { recordedTarget } from "./claims.ts";
import { loadConfig } from "./config.ts";
import { specializeStep } from "./placing.ts";
import { select } from "./select.ts";
import { needsSpecializing } from "./specialize.ts";
import { survey } from "./survey.ts";
import { hasExternals, WholePlan } from "./whole-plan.ts";
import { planOptions, type Workspace } from "./workspace.ts";

/** What -Sl and -G would each do to one file. */
export interface Preview {
  name: string;
  target: string;
  state: FileState;
  survey?: Survey;
  specialize?: Step;
  generalize?: Step;
  problem?: Problem;
}

export async function preview(opened: Workspace, paths: readonly string[]): Promise<Preview[]> {
  const workspace: Workspace = { ...opened, secrets: opened.secrets ?? "recorded" };
  const config = await loadConfig(workspace);
  const options = planOptions(workspace, true);
  const names = select(workspace, paths);
  const whole = new WholePlan(workspace, config, names, paths.length === 0);
  const previews: Preview[] = [];
  for (const name of names) {
    const file: Preview = {
      name,
      target: recordedTarget(workspace, name),
      state: "clean",
    };
    previews.push(file);
    if (!needsSpecializing(workspace, config, name, true)) continue;
    try {
      file.survey = whole.note(await survey(workspace, name, config.settingOf));
      file.target = file.survey.paths.home;
      file.generalize = planGeneralize(file.survey, options);
      file.specialize = await specializeStep(workspace, file.survey, config, options);
      file.state = stateOf(file.survey, file.specialize, file.generalize);
      workspace.terrain.expect(file.specialize);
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
      name: nameIn(workspace.places.home, step.shown) ?? step.shown,
      target: step.shown,
      state,
      specialize: step,
    });
  const outside = paths.length === 0 && hasExternals(workspace) ? await import("./externals.ts") : undefined;
  const pending =
    outside?.pendingExternals(workspace, (await outside.readExternals(workspace, config)).externals) ?? [];
  const externals = pending.map(
    ({ target }): Preview => ({ name: nameIn(workspace.places.home, target) ?? target, target, state: "external" }),
  );
  return [...first.map(extra("folder")), ...previews, ...externals, ...last.map(extra("unwanted"))];
}

function stateAfter(error: unknown): FileState | undefined {
  if (error instanceof Conflict) return "conflict";
  if (error instanceof Held) return "held";
  return error instanceof Skipped ? "skipped" : undefined;
}
