import { statOf } from "../disk/read.ts";
import { HOOKS_FOLDER } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import { muted } from "../report.ts";
import { goOn, type Run } from "../repository/run.ts";

export const HOOKED_ACTIONS = ["specialize", "generalize", "commit", "push"] as const;

export type HookedAction = (typeof HOOKED_ACTIONS)[number];
export type HookEvent = `${"before" | "after"}-${HookedAction}`;

/** A dotmgr that a hook has started runs no hooks. The mark is tied to the lock, so a daemon that outlives the hook loses it. */
export function hasHooks({ places, withoutHooks }: Run, event: HookEvent): boolean {
  const nested = process.env.DOTMGR_HOOK !== undefined && process.env.DOTMGR_HOOK === process.env.DOTMGR_LOCK;
  return !withoutHooks && !nested && statOf(`${places.repository}/${HOOKS_FOLDER}/${event}`) !== undefined;
}

/** Throws if a hook fails. `files` is asked only if there are hooks. */
export async function fire(run: Run, event: HookEvent, files: () => Promise<string[]> | string[]): Promise<void> {
  if (hasHooks(run, event)) await (await import("./run.ts")).runHooks(run, event, files);
}

export function changedBy(steps: readonly Step[]): string[] {
  return steps.filter(({ changes }) => changes.length > 0).map(({ shown }) => shown);
}

/** Runs `work` between its hooks. A silent dry run tells the first ones what is coming; they may change that, so it is planned afresh. */
export async function hooked(
  run: Run,
  action: HookedAction,
  work: (run: Run, hooksFirst: boolean) => Promise<Step[]>,
): Promise<Step[]> {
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
