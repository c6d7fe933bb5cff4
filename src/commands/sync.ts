import { isEditorLitter } from "../workspace/listing.ts";
import { synchronize } from "../workspace/sync.ts";
import { exclusively } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, () =>
    synchronize(
      context,
      { link: true, refresh: request.flag("refresh"), skipNew: isEditorLitter },
      request.value("message"),
    ),
  );
