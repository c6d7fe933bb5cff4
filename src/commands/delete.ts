import { nameIn } from "../host/places.ts";
import { planDelete } from "../plan/delete.ts";
import { UsageProblem } from "../problem.ts";
import { recordedSettings } from "../workspace/generalize.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { managedUnder, nameOf, select } from "../workspace/select.ts";
import { survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  const options = { fromRepository: ["rm", "commit", "sync"].some(request.flag), keep: request.flag("keep") };
  if (options.fromRepository && request.operands.length === 0) {
    throw new UsageProblem("-r, -c and -s delete from the repository, so they need a path");
  }
  await exclusively(context, async () => {
    const workspace = openWorkspace({ ...context, removing: true });
    const settingOf = recordedSettings(workspace);
    const how = await publishingOf(context, request);
    // An earlier -Dr may have left its deletion uncommitted.
    const pending =
      options.fromRepository && how.commit
        ? await (await import("../workspace/sync.ts")).pendingDeletions(workspace)
        : [];
    const named = (path: string) => pending.filter(({ name }) => nameIn(nameOf(workspace, path), name) !== undefined);
    const paths = request.operands.filter(
      (path) => named(path).length === 0 || managedUnder(workspace, nameOf(workspace, path)).length > 0,
    );
    const names = paths.length > 0 || request.operands.length === 0 ? select(workspace, paths) : [];
    const steps = await planEach(workspace, names, async (name) =>
      planDelete(await survey(workspace, name, settingOf), options),
    );
    const done = [...carryOut(workspace, steps), ...request.operands.flatMap(named)];
    if (options.fromRepository && how.commit && done.length > 0)
      await (await import("../workspace/publish.ts")).publish(context, "Remove", done, how);
  });
};
