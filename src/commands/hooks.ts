import { readHookRuns, writeHookRuns } from "../hooks/record.ts";
import { Problem, UsageProblem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import { didYouMean } from "../text/nearest.ts";
import { aligned } from "../text/table.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const { places, options, report } = run;
  const [action = "list", ...names] = request.operands;
  if (action === "list" && names.length === 0) {
    const runs = readHookRuns(places);
    if (request.flag("json")) return report.json(runs);
    if (runs.length === 0) report.result("no once- or onchange- hook has run here");
    for (const row of aligned(runs.map(({ time, hook, digest }) => [time, hook, digest.slice(0, 12)])))
      report.answer(row);
    return;
  }
  if (action !== "reset") throw new UsageProblem("hooks takes list, or reset with the names of hooks");
  await exclusively(run, async () => {
    const runs = names.length > 0 ? readHookRuns(places) : [];
    const isNamed = (hook: string, name: string): boolean => hook === name || hook.endsWith(`/${name}`);
    const unknown = names.find((name) => !runs.some(({ hook }) => isNamed(hook, name)));
    if (unknown !== undefined)
      throw new Problem(`no run of "${unknown}" is recorded`, {
        hints: didYouMean(
          unknown,
          runs.flatMap(({ hook }) => [hook, ...hook.split("/").slice(1)]),
        ),
      });
    if (!options.dryRun)
      writeHookRuns(
        places,
        runs.filter(({ hook }) => !names.some((name) => isNamed(hook, name))),
      );
    report.result(`${options.dryRun ? "would forget" : "forgot"} the runs of ${names.join(", ") || "all hooks"}`);
  });
};
