import { onTerminal } from "../host/programs.ts";
import { requireRepository } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

/** No program can move its parent shell, so this starts a new one. */
export const run: Handler = async (context) => {
  requireRepository(context);
  const { repository } = context.places;
  if (context.options.dryRun) return void context.report.result(`would start a shell in ${repository}`);
  return onTerminal(process.env.SHELL || "sh", [], { cwd: repository, env: { ...process.env, PWD: repository } });
};
