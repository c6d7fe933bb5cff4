import { planGeneralize } from "../plan/generalize.ts";
import { type FileState, stateOf } from "../plan/state.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import { Conflict } from "../plan/versions.ts";
import { asProblem, type Problem } from "../problem.ts";
import { loadConfig } from "./config.ts";
import { select } from "./select.ts";
import { needsSpecializing, specializeStep } from "./specialize.ts";
import { pathsOf, survey } from "./survey.ts";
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

export async function preview(workspace: Workspace, paths: readonly string[]): Promise<Preview[]> {
  const config = await loadConfig(workspace);
  const options = planOptions(workspace, true);
  const previews: Preview[] = [];
  for (const name of select(workspace, paths)) {
    const file: Preview = { name, target: pathsOf(workspace, name).home, state: "clean" };
    previews.push(file);
    if (!needsSpecializing(workspace, config, name, true)) continue;
    try {
      file.survey = await survey(workspace, name, config.settingOf);
      file.generalize = planGeneralize(file.survey, options);
      file.specialize = specializeStep(file.survey, config, options);
      file.state = stateOf(file.survey, file.specialize, file.generalize);
      workspace.terrain.expect(file.specialize);
    } catch (error) {
      file.state = error instanceof Conflict ? "conflict" : "error";
      file.problem = asProblem(error, file.target);
    }
  }
  return previews;
}
