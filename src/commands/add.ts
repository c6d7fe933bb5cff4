import { planAdd } from "../plan/add.ts";
import { planGeneralize } from "../plan/generalize.ts";
import { Problem } from "../problem.ts";
import { gather } from "../workspace/gather.ts";
import { recordedSettings } from "../workspace/generalize.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace, planOptions } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, async () => {
    const workspace = openWorkspace(context);
    const options = planOptions(workspace, true);
    const settingOf = recordedSettings(workspace);
    const steps = await planEach(workspace, gather(workspace, request.operands), async (name) => {
      if (workspace.terrain.behindLink("repository", name))
        throw new Problem("in the repository, one of its folders is a link", {
          hints: ["add the file by its real path"],
        });
      const found = await survey(workspace, name, settingOf);
      const { home, generic, base, stage } = found;
      if (home.kind === "blocked") throw home.problem;
      if (home.kind === "foreign") return planAdd(found, home.found, options);
      if (generic && base) return planGeneralize(found, options);
      // The repository has dropped the file, and the user wants it back.
      const live = home.kind === "live" ? home.found : stage;
      if (!live)
        throw new Problem("this link leads to a stage file that is gone", { hints: ["restore it: dotmgr -Sl"] });
      return planAdd(found, live, options);
    });
    const done = carryOut(workspace, steps);
    const how = await publishingOf(context, request);
    if (how.commit && done.length > 0)
      await (await import("../workspace/publish.ts")).publish(context, "Add", done, how);
  });
