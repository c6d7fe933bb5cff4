import { applyPlan, planEach } from "../apply/apply.ts";
import { nameIn } from "../host/places.ts";
import { recordedSettings } from "../operations/generalize.ts";
import { planDelete } from "../plan/delete.ts";
import { UsageProblem } from "../problem.ts";
import { survey } from "../repository/managed-file.ts";
import { managedUnder, nameOf, select } from "../repository/select.ts";
import { exclusively, takeSnapshot } from "../repository/snapshot.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const options = { fromRepository: ["rm", "commit", "sync"].some(request.flag), keep: request.flag("keep") };
  if (options.fromRepository && request.operands.length === 0) {
    throw new UsageProblem("-r, -c and -s delete from the repository, so they need a path");
  }
  await exclusively(run, async () => {
    const snapshot = takeSnapshot({ ...run, removing: true });
    const settingOf = recordedSettings(snapshot);
    const how = await publishingOf(run, request);
    // An earlier -Dr may have left its deletion uncommitted.
    const pending =
      options.fromRepository && how.commit
        ? await (await import("../operations/sync.ts")).pendingDeletions(snapshot)
        : [];
    const named = (path: string) => pending.filter(({ name }) => nameIn(nameOf(snapshot, path), name) !== undefined);
    const paths = request.operands.filter(
      (path) => named(path).length === 0 || managedUnder(snapshot, nameOf(snapshot, path)).length > 0,
    );
    const names = paths.length > 0 || request.operands.length === 0 ? select(snapshot, paths) : [];
    const steps = await planEach(snapshot, names, async (name) =>
      planDelete(await survey(snapshot, name, settingOf), options),
    );
    const done = [...applyPlan(snapshot, steps), ...request.operands.flatMap(named)];
    if (options.fromRepository && how.commit && done.length > 0)
      await (await import("../sharing/commit.ts")).publish(run, "Remove", done, how);
  });
};
