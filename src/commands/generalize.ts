import { statOf } from "../disk/read.ts";
import { expand } from "../host/places.ts";
import { Problem, UsageProblem } from "../problem.ts";
import { generalize } from "../workspace/generalize.ts";
import { exclusively } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, async () => {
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
    const handled = await generalize(context, request.operands);
    if (handled.length === 0 && request.operands.length > 0) return;
    const how = await publishingOf(context, request);
    if (how.commit) await (await import("../workspace/publish.ts")).publish(context, "Update", handled, how);
  });
