import { synchronize } from "../operations/sync.ts";
import { isEditorLitter } from "../repository/listing.ts";
import { exclusively } from "../repository/snapshot.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = (run, request) =>
  exclusively(run, () =>
    synchronize(
      run,
      { link: true, refresh: request.flag("refresh"), skipNew: isEditorLitter },
      request.value("message"),
    ),
  );
