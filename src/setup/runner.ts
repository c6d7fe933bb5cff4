import { applyPlan } from "../apply/apply.ts";
import { backupPath, writeBackup } from "../apply/backup.ts";
import { onTerminal } from "../host/programs.ts";
import { plainStep } from "../plan/step.ts";
import { asProblem, attempt, Problem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { counted } from "../text/words.ts";
import { type FileStep, planFileStep, rootCommands } from "./files.ts";
import { Packages } from "./packages.ts";
import { type Command, needsSudo, type Recipe, type SetupStep } from "./steps.ts";

type Result = "done" | "unchanged" | "ruled out";

function execute({ argv: [program = "", ...args], cwd, env }: Command, quiet = false): number {
  return onTerminal(program, args, { cwd, env: { ...process.env, ...env }, ...(quiet && { stdio: "ignore" }) });
}

function succeed(command: Command): void {
  const status = execute(command);
  if (status !== 0) throw new Problem(`exited with status ${status}`);
}

/** The lock is held for one file step at a time, so a long install keeps no save hook waiting. */
function changeFiles(run: Run, step: FileStep): Promise<Result> {
  return exclusively(run, async () => {
    const { places, report } = run;
    const failures: Problem[] = [];
    const snapshot = takeSnapshot({
      ...run,
      report: { ...report, fail: (problem) => void failures.push(problem) },
    });
    const { changes, action } = planFileStep(snapshot, step);
    if (changes.length === 0) return "unchanged";
    if ("sudo" in step && step.sudo && needsSudo()) {
      for (const change of changes) {
        const backup = backupPath(change, places, Date.now());
        if (!backup || !change.before) continue;
        writeBackup(backup, change.before, places.state);
        report.result(`backed up ${change.path} to ${backup}`);
      }
      for (const argv of rootCommands(step)) succeed({ argv: ["sudo", ...argv], cwd: places.home, env: {} });
    } else await applyPlan(snapshot, [plainStep(step.path, changes, action)]);
    if (failures[0]) throw failures[0];
    return "done";
  });
}

async function perform(run: Run, step: SetupStep, packages: Packages): Promise<Result> {
  switch (step.kind) {
    case "command":
      succeed(step.command);
      return "done";
    case "condition": {
      // A program that isn't there has answered no.
      const succeeded = attempt(() => execute(step.command, true)) === 0;
      return succeeded === (step.wants === "success") ? "done" : "ruled out";
    }
    case "packages": {
      const { refresh, installs, remark } = packages.commandsFor(step.manager, step.names, step.sudo);
      const inPlace = (argv: string[]): Command => ({ argv, cwd: run.places.home, env: {} });
      // One unreachable source fails a refresh, and need not stop the install.
      if (refresh) execute(inPlace(refresh));
      if (remark && installs.length > 0) run.report.result(`  ${remark}`);
      for (const argv of installs) succeed(inPlace(argv));
      return installs.length > 0 ? "done" : "unchanged";
    }
    case "remind":
      return "done";
    default:
      return changeFiles(run, step);
  }
}

function afterFailure({ report }: Run): "retry" | "skip" | "abort" {
  while (report.interactive()) {
    const answer = report.ask("[r]etry, [s]kip or [a]bort")?.trim().toLowerCase() ?? "abort";
    const choice = (["retry", "skip", "abort"] as const).find((word) => answer !== "" && word.startsWith(answer));
    if (choice) return choice;
  }
  return "abort";
}

export async function runRecipe(run: Run, recipe: Recipe): Promise<void> {
  const { options, report } = run;
  const ruledOut = new Map<string, number>();
  let steps = recipe(ruledOut);
  if (options.dryRun) {
    for (const [at, { label }] of steps.entries()) report.answer(`[${at + 1}/${steps.length}] ${label}`);
    return;
  }

  const packages = new Packages();
  const tally = { done: 0, unchanged: 0, skipped: 0 };
  let at = 0;
  while (at < steps.length) {
    const step = steps[at] as SetupStep;
    const number = `[${at + 1}/${steps.length}]`;
    report.restart();
    report.result(`${number} ${step.label}`);
    try {
      const result = await perform(run, step, packages);
      tally[result === "unchanged" ? "unchanged" : "done"]++;
      if (result === "unchanged") report.result("  nothing to do");
      if (result === "ruled out" && step.kind === "condition") {
        report.result(`  so ${step.task} is left out`);
        steps = recipe(ruledOut.set(step.task, at));
      }
    } catch (error) {
      const problem = asProblem(error);
      report.warn(
        problem.file
          ? problem
          : new Problem(`${number} ${step.label}: ${problem.message}`, { hints: problem.hints, cause: problem }),
      );
      const choice = afterFailure(run);
      if (choice === "abort") break;
      if (choice === "retry") continue;
      tally.skipped++;
    }
    at++;
  }

  const finished = at === steps.length;
  const summary = `${counted(tally.done, "step")} done, ${tally.unchanged} with nothing to do${tally.skipped > 0 ? `, ${tally.skipped} skipped` : ""}`;
  if (finished) report.result(summary);
  else
    report.fail(
      new Problem(
        `stopped at step ${at + 1} of ${steps.length}: ${summary}, 1 failed, ${steps.length - at - 1} not run`,
      ),
    );
  for (const step of steps.slice(0, at)) if (step.kind === "remind") report.answer(`Reminder: ${step.text}`, "notable");
}
