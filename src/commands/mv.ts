import { move } from "../operations/move.ts";
import { exclusively } from "../repository/exclusive.ts";
import { publish } from "../sharing/commit.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = (run, request) =>
  exclusively(run, async () => {
    const handled = await move(run, request.operands[0] as string, request.operands[1] as string);
    const how = await publishingOf(run, request);
    if (how.commit && handled.length > 0) await publish(run, "Move", handled, how);
  });
