import { goOn } from "../workspace/context.ts";
import { specialize } from "../workspace/specialize.ts";
import { exclusively } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, async () => {
    if (request.flag("sync")) await (await import("../workspace/pull.ts")).pullChanges(context).catch(goOn(context));
    await specialize(context, request.operands, { link: request.flag("link"), refresh: request.flag("refresh") });
  });
