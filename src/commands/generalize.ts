import { entriesOf, statOf } from "../disk/read.ts";
import { rebaseInProgress } from "../git/layout.ts";
import { expand } from "../host/places.ts";
import { Problem, UsageProblem } from "../problem.ts";
import { muted } from "../report.ts";
import type { Context } from "../workspace/context.ts";
import { generalize, selectEdited } from "../workspace/generalize.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  const { operands } = request;
  // A save hook also fires on a commit message or a scratch copy, whose editor the holder of the lock may be waiting for.
  const isIdle = (): boolean =>
    selectEdited(openWorkspace({ ...context, report: muted(context.report) }), operands).length === 0;
  if (operands.length > 0 && !request.flag("encrypt") && mayBeBusy(context) && isIdle())
    return void selectEdited(openWorkspace(context), operands);
  await exclusively(context, async () => {
    if (request.flag("encrypt")) {
      if (request.operands.length === 0) throw new UsageProblem("--encrypt needs a path");
      return void (await (await import("./add.ts")).run(context, request));
    }
    const message = request.value("message");
    if (message && !/[\s\0]/.test(message) && message.length < 200 && statOf(expand(message, context.places.home))) {
      context.report.warn(
        new Problem(`"${message}" was taken for a commit message`, {
          hints: ["for several files: dotmgr generalize PATH..."],
        }),
      );
    }
    const handled = await generalize(context, operands, request.flag("keep-blocks") ? "keep blocks" : "deliberate");
    if (handled.length === 0 && request.operands.length > 0) return;
    const how = await publishingOf(context, request);
    if (how.commit) await (await import("../workspace/publish.ts")).publish(context, "Update", handled, how);
  });
};

function mayBeBusy({ places }: Context): boolean {
  return entriesOf(`${places.state}/lock`).length > 0 || rebaseInProgress(places.repository);
}
