import { withIniValue } from "../host/ini.ts";
import { LOCAL_SETTINGS_NAME } from "../host/places.ts";
import type { Settings } from "../host/settings.ts";
import { Problem } from "../problem.ts";
import type { Context } from "./context.ts";
import { rewriteFile } from "./rewrite.ts";

/** The values that --var or the terminal give for these names. Those that neither gives are listed in one problem. */
export function answersFor(
  { options, report }: Context,
  questions: ReadonlyMap<string, string>,
): { answers: Map<string, string>; problem?: Problem } {
  const answers = new Map<string, string>();
  const hints: string[] = [];
  for (const [name, question] of questions) {
    const answer =
      options.vars.get(name) ?? (report.interactive() && !options.dryRun ? report.ask(question || name) : undefined);
    if (answer === undefined) hints.push(`--var ${name}=VALUE${question ? `   ${question}` : ""}`);
    else answers.set(name, answer);
  }
  if (hints.length === 0) return { answers };
  return {
    answers,
    problem: new Problem("this machine must supply some values; run on a terminal, or pass", { hints }),
  };
}

/** Gets what [ask] declares and this machine lacks, and saves it in local.ini. Returns whether that file changed. */
export function supplyValues(context: Context, settings: Settings): boolean {
  const open = [...settings.ask].filter(([name]) => !settings.vars.has(name) || context.options.vars.has(name));
  const { answers, problem } = answersFor(context, new Map(open));
  if (problem) context.report.fail(problem);
  const rewrite = (text: string): string =>
    [...answers].reduce((result, [name, value]) => withIniValue(result, "vars", name, value), text);
  return (
    answers.size > 0 &&
    rewriteFile(context, "home", `${context.places.home}/${LOCAL_SETTINGS_NAME}`, rewrite, 0o600) !== undefined
  );
}
