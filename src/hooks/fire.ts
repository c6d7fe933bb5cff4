import type { Handled } from "../plan/step.ts";
import { muted } from "../report.ts";
import type { Run } from "../repository/run.ts";
import { goOn } from "../repository/run.ts";
import type { HookEvent, HookedAction } from "./events.ts";
import { hasHooks } from "./events.ts";
import { runHooks } from "./run.ts";

/** Throws if a hook fails. `files` is asked only if there are hooks. */
export async function fire(run: Run, event: HookEvent, files: () => Promise<string[]> | string[]): Promise<void> {
  if (hasHooks(run, event)) await runHooks(run, event, files);
}

function changedBy(steps: readonly Handled[]): string[] {
  return steps.filter(({ changes }) => changes.length > 0).map(({ shown }) => shown);
}

/** Runs `work` between its hooks. A silent dry run tells the first ones what is coming; they may change that, so it is planned afresh. */
export async function hooked<Done extends readonly Handled[]>(
  run: Run,
  action: HookedAction,
  work: (run: Run, hooksRan: boolean) => Promise<Done>,
): Promise<Done> {
  await fire(run, `before-${action}`, async () => {
    const report = muted(run.report);
    return changedBy(
      await work({ ...run, report, secrets: "recorded", options: { ...run.options, dryRun: true } }, true),
    );
  });
  const done = await work(run, hasHooks(run, `before-${action}`));
  await fire(run, `after-${action}`, () => changedBy(done)).catch(goOn(run));
  return done;
}
