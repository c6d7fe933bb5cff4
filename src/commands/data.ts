import { loadData } from "../config/data.ts";
import { loadConfig } from "../config/load.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const snapshot = takeSnapshot(run);
  const { values } = await loadData(snapshot, await loadConfig(snapshot));
  // The environment often holds tokens, and this output gets pasted into bug reports.
  run.report.json(request.flag("env") ? { ...values, env: process.env } : values);
};
