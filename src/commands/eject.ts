import { pretty } from "../host/places.ts";
import { lensFor } from "../layers/lens.ts";
import { emptyStep } from "../plan/changes.ts";
import { planDelete } from "../plan/delete.ts";
import { liveOf } from "../plan/survey.ts";
import { isEdited } from "../plan/versions.ts";
import { Problem } from "../problem.ts";
import { recordedSettings } from "../workspace/generalize.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { select } from "../workspace/select.ts";
import { survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context) =>
  exclusively(context, async () => {
    const { places, options, report } = context;
    const workspace = openWorkspace({ ...context, secrets: "reuse", removing: true });
    const settingOf = recordedSettings(workspace);
    const steps = await planEach(workspace, select(workspace, []), async (name) => {
      const found = await survey(workspace, name, settingOf);
      if (!found.stage && !workspace.state.records.get(name)) return emptyStep(found);
      const step = planDelete(found, { fromRepository: false, keep: true });
      const live = liveOf(found, true);
      if (found.base && live && step.actions.includes("released") && isEdited(found.base, live.content, lensFor))
        step.warnings.push(
          new Problem("keeps an edit that the repository lacks", {
            hints: ["to record it: dotmgr undo, then dotmgr -G"],
          }),
        );
      return step;
    });
    carryOut(workspace, steps);
    if (options.dryRun) return;
    const left = workspace.state.records.all().length;
    if (left > 0) return report.result(`dotmgr still manages ${left} of your files; see above, then run eject again`);
    report.result(
      `your home no longer needs dotmgr; the repository stays in ${pretty(places.repository, places.home)}`,
    );
  });
