import { statOf } from "../disk/read.ts";
import { HOOKS_FOLDER } from "../files/names.ts";
import type { Run } from "../repository/run.ts";

export const HOOKED_ACTIONS = ["specialize", "generalize", "commit", "push"] as const;

export type HookedAction = (typeof HOOKED_ACTIONS)[number];
export type HookEvent = `${"before" | "after"}-${HookedAction}`;

/** A dotmgr that a hook has started runs no hooks. The mark is tied to the lock, so a daemon that outlives the hook loses it. */
export function hasHooks({ places, withoutHooks }: Run, event: HookEvent): boolean {
  const nested = process.env.DOTMGR_HOOK !== undefined && process.env.DOTMGR_HOOK === process.env.DOTMGR_LOCK;
  return !withoutHooks && !nested && statOf(`${places.repository}/${HOOKS_FOLDER}/${event}`) !== undefined;
}
