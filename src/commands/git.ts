import { gitOnTerminal } from "../git/terminal.ts";
import { shellWord } from "../text/shell.ts";
import { requireRepository } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, { operands }) => {
  requireRepository(context);
  if (!context.options.dryRun) return gitOnTerminal(context.places.repository, operands, context.report.warn);
  context.report.result(`would run git ${operands.map(shellWord).join(" ")}`);
  return undefined;
};
