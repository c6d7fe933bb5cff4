import { gitFolder } from "../git/layout.ts";
import { findUpstream } from "../git/remote.ts";
import { changedOnBothSides } from "../git/tips.ts";
import { type Arbiter, mergeByLines } from "../git/unmerged.ts";
import type { Clash } from "../plan/resolve.ts";
import { Problem } from "../problem.ts";
import type { Context } from "./context.ts";

/** The conflicts that the next pull will meet, as far as the last fetch shows, in plain text. */
export async function remoteConflicts(context: Context): Promise<Clash[]> {
  const { repository } = context.places;
  const conflicts: Clash[] = [];
  const noting: Arbiter = async (clash) => {
    if (!(await mergeByLines(clash))) conflicts.push(clash);
    return undefined;
  };
  try {
    const clashes = gitFolder(repository) ? await changedOnBothSides(repository, await findUpstream(repository)) : [];
    for (const clash of clashes) await (await import("./sealing.ts")).throughEncryption(context, noting)(clash);
  } catch (error) {
    // With no remote there is nothing to conflict with.
    if (!(error instanceof Problem)) throw error;
  }
  return conflicts;
}
