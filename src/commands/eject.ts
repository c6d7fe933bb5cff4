import { applyPlan, planEach } from "../apply/apply.ts";
import { pretty } from "../host/places.ts";
import { lensFor } from "../layers/lens.ts";
import { recordedSettings } from "../operations/generalize.ts";
import { emptyStep } from "../plan/changes.ts";
import { planDelete } from "../plan/delete.ts";
import { liveOf } from "../plan/managed-file.ts";
import { isEdited } from "../plan/versions.ts";
import { Problem } from "../problem.ts";
import { survey } from "../repository/managed-file.ts";
import { select } from "../repository/select.ts";
import { exclusively, takeSnapshot } from "../repository/snapshot.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = (run) =>
  exclusively(run, async () => {
    const { places, options, report } = run;
    const snapshot = takeSnapshot({ ...run, secrets: "reuse", removing: true });
    const settingOf = recordedSettings(snapshot);
    const steps = await planEach(snapshot, select(snapshot, []), async (name) => {
      const found = await survey(snapshot, name, settingOf);
      if (!found.stage && !snapshot.state.records.get(name)) return emptyStep(found);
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
    applyPlan(snapshot, steps);
    if (options.dryRun) return;
    const left = snapshot.state.records.all().length;
    if (left > 0) return report.result(`dotmgr still manages ${left} of your files; see above, then run eject again`);
    report.result(
      `your home no longer needs dotmgr; the repository stays in ${pretty(places.repository, places.home)}`,
    );
  });
