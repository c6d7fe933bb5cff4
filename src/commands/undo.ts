import { applyPlan } from "../apply/apply.ts";
import { removeIfEmpty } from "../disk/write.ts";
import { exclusively } from "../repository/exclusive.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { history, markUndone } from "../state/history.ts";
import { planUndo } from "../tree/undo.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = (run) =>
  // A setup file named on the command line leaves something to undo even where there is no repository.
  exclusively({ ...run, standalone: true }, async () => {
    const { options, report } = run;
    const snapshot = takeSnapshot({ ...run, isUndo: true, standalone: true });
    for (const entry of history(snapshot.state)) {
      if (entry.undone || entry.isUndo) continue;
      const { steps, folders, obstacles } = planUndo(snapshot, entry.runs);
      if (obstacles.length > 0 && !options.force) return obstacles.forEach(report.fail);
      const { done } = await applyPlan(snapshot, steps);
      if (done.length < steps.length) return;
      if (!options.dryRun) {
        folders.forEach(removeIfEmpty);
        markUndone(snapshot.state, entry);
      }
      return report.result(`${options.dryRun ? "would undo" : "undid"}: dotmgr ${entry.command}`);
    }
    report.result("nothing to undo");
  });
