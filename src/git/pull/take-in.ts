import { isTaken } from "../blobs.ts";
import { isUntracked, stage, uncommitted } from "../commit.ts";
import { requireNoMerge, unfinishedMerge } from "../layout.ts";
import { headOf, tryGit } from "../run.ts";
import { keepBytes } from "../settings.ts";
import { vacateSubmodules } from "../submodules.ts";
import { rebase } from "./rebase.ts";
import { forkOf, readTips, type Tips } from "./tips.ts";
import type { Arbiter } from "./unmerged.ts";

export async function tipsOfPull(repository: string, theirs: string): Promise<Tips> {
  const mine = await headOf(repository);
  return readTips(repository, { base: mine && (await forkOf(repository, mine, theirs)), mine, theirs });
}

interface Pulling {
  arbiter: Arbiter;
  /** Whether this host has no commits of its own. */
  fastForward: boolean;
  /** Keeps a file of the work tree that git doesn't have, before it is removed. */
  backUp(name: string): void;
}

/** Takes in a commit that has been fetched, and keeps uncommitted changes uncommitted. This never uses the network. */
export async function takeIn(
  repository: string,
  commit: string,
  { arbiter, fastForward, backUp }: Pulling,
): Promise<void> {
  keepBytes(repository);
  requireNoMerge(repository);
  const changes = await uncommitted(repository);
  if ([...changes.values()].some((status) => /U|AA|DD/.test(status))) throw unfinishedMerge();
  const tips = await tipsOfPull(repository, commit);
  await vacateSubmodules(repository, tips, backUp);

  // Git refuses to pull over an untracked file and overwrites an ignored one. Staged, either is merged like any change.
  const colliding = [...changes]
    .filter(([name, status]) => isUntracked(status) && !name.endsWith("/"))
    .map(([name]) => name)
    .filter((name) => isTaken(tips.mine, name) || isTaken(tips.theirs, name));
  await stage(repository, colliding, changes);
  for (const name of colliding) changes.set(name, "A ");

  const forwarded = fastForward && (await tryGit(repository, ["merge", "--ff-only", "--no-stat", commit])).ok;
  if (!forwarded) await rebase(repository, commit, tips, changes, arbiter);
}
