import { isEditorLitter } from "../workspace/listing.ts";
import { commitAll, exchange, share } from "../workspace/sync.ts";
import { exclusively } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, async () => {
    await exchange(context, { link: true, refresh: request.flag("refresh"), skipNew: isEditorLitter });
    await commitAll(context, request.value("message"));
    await share(context, { link: true, skipNew: isEditorLitter });
  });
