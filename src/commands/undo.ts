import { history, markUndone } from "../disk/history.ts";
import { removeIfEmpty } from "../disk/write.ts";
import { carryOut } from "../workspace/run.ts";
import { planUndo } from "../workspace/undo.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context) =>
  // A setup file named on the command line leaves something to undo even where there is no repository.
  exclusively({ ...context, standalone: true }, async () => {
    const { options, report } = context;
    const workspace = openWorkspace({ ...context, isUndo: true, standalone: true });
    for (const entry of history(workspace.state)) {
      if (entry.undone || entry.isUndo) continue;
      const { steps, folders, obstacles } = planUndo(workspace, entry.runs);
      if (obstacles.length > 0 && !options.force) return obstacles.forEach(report.fail);
      const done = carryOut(workspace, steps);
      if (done.length < steps.length) return;
      if (!options.dryRun) {
        folders.forEach(removeIfEmpty);
        markUndone(workspace.state, entry);
      }
      return report.result(`${options.dryRun ? "would undo" : "undid"}: dotmgr ${entry.command}`);
    }
    report.result("nothing to undo");
  });
