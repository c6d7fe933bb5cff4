import { gitFolder } from "../git/layout.ts";
import { changedOnBothSides } from "../git/pull/tips.ts";
import { type Arbiter, mergeByLines } from "../git/pull/unmerged.ts";
import { findUpstream } from "../git/remote.ts";
import type { Clash } from "../plan/resolve.ts";
import { Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { decisionOn } from "./decisions.ts";

/** Merges what can be merged, follows earlier decisions unless they are `reopened`, and notes the rest in plain text. */
export function arbiterFor(run: Run, open: Map<string, Clash>, reopened?: (name: string) => boolean): Arbiter {
  return async (stored) => {
    const { throughEncryption } = await import("../secrets/encryption.ts");
    let plain = stored;
    const verdict = await throughEncryption(run, async (clash) => {
      plain = clash;
      const decided = reopened?.(clash.name) ? undefined : decisionOn(run.places, clash);
      return decided ?? mergeByLines(clash);
    })(stored);
    if (!verdict && !open.has(plain.name)) open.set(plain.name, plain);
    return verdict;
  };
}

/** The conflicts that the next pull will meet, as far as the last fetch shows, in plain text. */
export async function remoteConflicts(run: Run): Promise<Clash[]> {
  const { repository } = run.places;
  const open = new Map<string, Clash>();
  const arbiter = arbiterFor(run, open);
  try {
    if (!gitFolder(repository)) return [];
    const { tracking } = await findUpstream(repository);
    for (const clash of await changedOnBothSides(repository, tracking, "work tree")) await arbiter(clash);
  } catch (error) {
    // With no remote there is nothing to conflict with.
    if (!(error instanceof Problem)) throw error;
  }
  return [...open.values()];
}
