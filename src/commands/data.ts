import { configure } from "../config/load.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const { values } = (await configure(takeSnapshot(run))).data();
  // The environment often holds tokens, and this output gets pasted into bug reports.
  run.report.json(request.flag("env") ? { ...values, env: process.env } : values);
};
