import { pretty } from "../host/places.ts";
import { planDelete } from "../plan/delete.ts";
import { recordedSettings } from "../workspace/generalize.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { select } from "../workspace/select.ts";
import { survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context) =>
  exclusively(context, async () => {
    const { places, options, report } = context;
    const workspace = openWorkspace({ ...context, secrets: "reuse" });
    const settingOf = recordedSettings(workspace);
    const steps = await planEach(workspace, select(workspace, []), async (name) =>
      planDelete(await survey(workspace, name, settingOf), { fromRepository: false, keep: true }),
    );
    carryOut(workspace, steps);
    if (options.dryRun) return;
    const left = workspace.state.records.all().length;
    if (left > 0) return report.result(`dotmgr still manages ${left} of your files; see above, then run eject again`);
    report.result(
      `your home no longer needs dotmgr; the repository stays in ${pretty(places.repository, places.home)}, and dotmgr -Sl comes back`,
    );
  });
