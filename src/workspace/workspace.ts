import { statSync } from "node:fs";
import { withLock } from "../disk/lock.ts";
import { isTrusted } from "../disk/marks.ts";
import { ifPresent } from "../disk/read.ts";
import { recover } from "../disk/recover.ts";
import { State } from "../disk/state.ts";
import { currentUmask } from "../disk/write.ts";
import { rebaseInProgress } from "../git/layout.ts";
import { lensFor } from "../layers/lens.ts";
import type { PlanOptions } from "../plan/specialize.ts";
import { Problem } from "../problem.ts";
import type { Context } from "./context.ts";
import { Terrain } from "./terrain.ts";

/** State and disk as one plan sees them. Open a new one after anything else has written. */
export interface Workspace extends Context {
  state: State;
  terrain: Terrain;
  /** When reading began. */
  openedAt: number;
  /** What a killed run left behind. */
  leftovers: string[];
  /** The files for which the last plan could make no link. */
  unlinkable: string[];
  trusted(): boolean;
}

export function requireRepository({ places, standalone }: Context): void {
  if (standalone || ifPresent(() => statSync(places.repository))?.isDirectory()) return;
  throw new Problem("there is no repository here", {
    file: places.repository,
    hints: ["clone yours: dotmgr -I URL", "start a new one: dotmgr -I"],
  });
}

export function openWorkspace(context: Context): Workspace {
  requireRepository(context);
  const openedAt = Date.now();
  const state = new State(context.places, context.report.fail);
  const leftovers = recover(state);
  return {
    ...context,
    state,
    terrain: new Terrain(context.places, leftovers),
    openedAt,
    leftovers,
    unlinkable: [],
    trusted: () => context.options.trust || isTrusted(context.places),
  };
}

export function planOptions({ options }: Workspace, link = false): PlanOptions {
  return { lensFor, force: options.force, link, umask: currentUmask() };
}

/** Runs `work` when no other dotmgr is changing anything. A dry run changes nothing, so it takes no lock. */
export async function exclusively<T>(context: Context, work: () => Promise<T>): Promise<T> {
  requireRepository(context);
  if (context.options.dryRun) return work();
  return withLock(context.places.state, waitingNotice(context), async (inherited) => {
    await requireNoRebase(context, inherited);
    return work();
  });
}

export function waitingNotice({ report }: Context): (pid: string) => void {
  return (pid) => report.warn(new Problem(`waiting for another dotmgr (process ${pid})`));
}

/** In the middle of a rebase the work tree lacks this host's commits, and an abort would drop what -G writes. */
export async function requireNoRebase(context: Context, inherited: boolean): Promise<void> {
  if (rebaseInProgress(context.places.repository))
    await (await import("../git/rebase.ts")).leaveRebase(context, inherited);
}
