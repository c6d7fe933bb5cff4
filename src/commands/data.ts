import { loadConfig } from "../workspace/config.ts";
import { loadData } from "../workspace/data.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  const workspace = openWorkspace(context);
  const { values } = await loadData(workspace, await loadConfig(workspace));
  // The environment often holds tokens, and this output gets pasted into bug reports.
  context.report.json(request.flag("env") ? { ...values, env: process.env } : values);
};
