import { gitFolder } from "../git/layout.ts";
import { findUpstream } from "../git/remote.ts";
import { changedOnBothSides } from "../git/tips.ts";
import { type Arbiter, mergeByLines } from "../git/unmerged.ts";
import type { Clash } from "../plan/resolve.ts";
import { Problem } from "../problem.ts";
import type { Context } from "./context.ts";
import { decisionOn } from "./decisions.ts";

/** Merges what can be merged, follows earlier decisions unless they are `reopened`, and notes the rest in plain text. */
export function arbiterFor(context: Context, open: Map<string, Clash>, reopened?: (name: string) => boolean): Arbiter {
  return async (stored) => {
    const { throughEncryption } = await import("./sealing.ts");
    let plain = stored;
    const verdict = await throughEncryption(context, async (clash) => {
      plain = clash;
      const decided = reopened?.(clash.name) ? undefined : decisionOn(context.places, clash);
      return decided ?? mergeByLines(clash);
    })(stored);
    if (!verdict && !open.has(plain.name)) open.set(plain.name, plain);
    return verdict;
  };
}

/** The conflicts that the next pull will meet, as far as the last fetch shows, in plain text. */
export async function remoteConflicts(context: Context): Promise<Clash[]> {
  const { repository } = context.places;
  const open = new Map<string, Clash>();
  const arbiter = arbiterFor(context, open);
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
