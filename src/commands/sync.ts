import { synchronize } from "../operations/sync.ts";
import { exclusively } from "../repository/exclusive.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = (run, request) =>
  exclusively(run, () => synchronize(run, request.flag("refresh"), request.value("message")));
