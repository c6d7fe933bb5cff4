import { statSync } from "node:fs";
import { withLock } from "../disk/lock.ts";
import { ifPresent } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { rebaseInProgress } from "../git/layout.ts";
import { lensFor } from "../layers/lens.ts";
import type { PlanOptions } from "../plan/specialize.ts";
import { Problem } from "../problem.ts";
import { isTrusted } from "../state/marks.ts";
import { recover } from "../state/recover.ts";
import { State } from "../state/state.ts";
import { FolderCache } from "./folder-cache.ts";
import type { Run } from "./run.ts";

/** State and disk as one plan sees them. Open a new one after anything else has written. */
export interface Snapshot extends Run {
  state: State;
  folderCache: FolderCache;
  /** When reading began. */
  openedAt: number;
  /** What a killed run left behind. */
  leftovers: string[];
  /** The files for which the last plan could make no link. */
  unlinkable: string[];
  trusted(): boolean;
}

export function requireRepository({ places, standalone }: Run): void {
  if (standalone || ifPresent(() => statSync(places.repository))?.isDirectory()) return;
  throw new Problem("there is no repository here", {
    file: places.repository,
    hints: ["clone yours: dotmgr -I URL", "start a new one: dotmgr -I"],
  });
}

export function takeSnapshot(run: Run): Snapshot {
  requireRepository(run);
  const openedAt = Date.now();
  const state = new State(run.places, run.report.fail);
  const leftovers = recover(state);
  return {
    ...run,
    state,
    folderCache: new FolderCache(run.places, leftovers),
    openedAt,
    leftovers,
    unlinkable: [],
    trusted: () => run.options.trust || isTrusted(run.places),
  };
}

export function planOptions({ options }: Snapshot, link = false): PlanOptions {
  return { lensFor, force: options.force, link, umask: currentUmask() };
}

/** Runs `work` when no other dotmgr is changing anything. A dry run changes nothing, so it takes no lock. */
export async function exclusively<T>(run: Run, work: () => Promise<T>): Promise<T> {
  requireRepository(run);
  if (run.options.dryRun) return work();
  return withLock(run.places.state, waitingNotice(run), async (inherited) => {
    await requireNoRebase(run, inherited);
    return work();
  });
}

export function waitingNotice({ report }: Run): (pid: string) => void {
  return (pid) => report.warn(new Problem(`waiting for another dotmgr (process ${pid})`));
}

/** In the middle of a rebase the work tree lacks this host's commits, and an abort would drop what -G writes. */
export async function requireNoRebase(run: Run, inherited: boolean): Promise<void> {
  if (rebaseInProgress(run.places.repository))
    await (await import("../git/pull/rebase.ts")).leaveRebase(run, inherited);
}
