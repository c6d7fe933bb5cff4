import { bytesAt } from "../disk/read.ts";
import { UsageProblem } from "../problem.ts";
import type { Handler } from "./request.ts";

const SCRIPTS: Record<string, string> = { bash: "dotmgr.bash", zsh: "_dotmgr", fish: "dotmgr.fish" };

export const handle: Handler = async ({ report }, { operands: [shell = ""] }) => {
  const script = Object.hasOwn(SCRIPTS, shell) ? bytesAt(`${__dirname}/../completions/${SCRIPTS[shell]}`) : undefined;
  if (!script) throw new UsageProblem(`there are completions for ${Object.keys(SCRIPTS).join(", ")}`);
  report.content(script);
};
