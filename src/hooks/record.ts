import { textAt } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import type { Places } from "../host/places.ts";
import { Problem } from "../problem.ts";

/** A `once-` or `onchange-` hook that has run to its end. */
export interface HookRun {
  /** EVENT/NAME */
  hook: string;
  digest: string;
  time: string;
}

export function readHookRuns({ state }: Places): HookRun[] {
  const file = `${state}/hooks.json`;
  try {
    const runs: HookRun[] = JSON.parse(textAt(file) ?? "[]");
    return runs.map(({ hook, digest, time }) => ({ hook, digest, time }));
  } catch (cause) {
    throw new Problem("the record of hooks is damaged", {
      file,
      hints: ["dotmgr hooks reset starts a new one; once- hooks then run again"],
      cause,
    });
  }
}

export function writeHookRuns({ state }: Places, runs: readonly HookRun[]): void {
  writePrivate(`${state}/hooks.json`, JSON.stringify(runs), true);
}
