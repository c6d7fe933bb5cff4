import { statSync } from "node:fs";
import { ifPresent } from "../disk/read.ts";
import { once } from "../once.ts";
import { Problem } from "../problem.ts";
import { isTrusted } from "../state/marks.ts";
import { recover } from "../state/recover.ts";
import { State } from "../state/state.ts";
import { FolderCache } from "./folder-cache.ts";
import type { Run } from "./run.ts";

/** One repository with its stage and state, as one plan sees them. Take a new one after anything else has written. */
export interface Snapshot extends Run {
  state: State;
  folderCache: FolderCache;
  /** When reading began. */
  takenAt: number;
  /** What a killed run left behind. */
  leftovers: string[];
  trusted(): boolean;
  /** Reads something once for all files of the plan. */
  cached<T>(topic: string, read: () => T): T;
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
  const takenAt = Date.now();
  const state = new State(run.places, run.report.fail);
  const leftovers = recover(state);
  const cache = new Map<string, unknown>();
  return {
    ...run,
    state,
    folderCache: new FolderCache(run.places, leftovers),
    takenAt,
    leftovers,
    trusted: once(() => run.options.trust || isTrusted(run.places)),
    cached<T>(topic: string, read: () => T): T {
      if (!cache.has(topic)) cache.set(topic, read());
      return cache.get(topic) as T;
    },
  };
}
