import { bytesAt, statOf } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import { joinBranch, strayBranch } from "../git/branch.ts";
import { RemoteConflict } from "../git/conflict.ts";
import { fetchSubmodules } from "../git/create.ts";
import { checkOutLargeFiles, transferLargeFiles } from "../git/filters.ts";
import { takeIn, tipsOfPull } from "../git/pull.ts";
import { type Distance, distanceTo, fetch, findUpstream, requireSameHistory, type Upstream } from "../git/remote.ts";
import { git } from "../git/run.ts";
import { fetchContested, hasSubmodules } from "../git/submodules.ts";
import { changedOnBothSides } from "../git/tips.ts";
import type { Clash } from "../plan/resolve.ts";
import { counted } from "../text/words.ts";
import type { Context } from "./context.ts";
import { forgetDecisions } from "./decisions.ts";
import { arbiterFor } from "./incoming.ts";
import { online } from "./network.ts";
import { warnOfWithheld } from "./remote-check.ts";

export async function pullChanges(context: Context): Promise<void> {
  if (!context.options.dryRun) return void (await pull(context));
  const { remote } = await findUpstream(context.places.repository);
  context.report.result(`would pull from ${remote}; what that brings is not shown here`);
}

/** Returns how things stood before. */
export async function pull(context: Context): Promise<Distance> {
  await fetchAll(context);
  return pullFetched(context);
}

/** Gets all that a pull will need, so that the pull itself, which holds the lock, never waits for the network. */
export async function fetchAll(context: Context): Promise<void> {
  const { repository } = context.places;
  await fetch(repository, await findUpstream(repository), online(context)).catch(async (error: unknown) => {
    await warnOfWithheld(context);
    throw error;
  });
  const upstream = await joinBranch(repository, await findUpstream(repository));
  const { remote, tracking } = upstream;
  const missing = await transferLargeFiles(repository, "fetch", remote, tracking, online(context));
  if (missing) context.report.warn(missing);
  if (hasSubmodules(repository) && (await distanceTo(repository, upstream)).behind > 0)
    await fetchContested(repository, await tipsOfPull(repository, tracking), online(context));
}

/** Takes in what the last fetch brought. Earlier decisions count unless they are `reopened`. */
export async function pullFetched(context: Context, reopened?: (name: string) => boolean): Promise<Distance> {
  const { places, report } = context;
  const { repository } = places;
  const upstream = await findUpstream(repository);
  const distance = await distanceTo(repository, upstream);
  if (distance.ahead > 0) await requireSameHistory(repository, upstream);
  try {
    if (distance.behind > 0) {
      await merge(context, upstream, distance, reopened);
      forgetDecisions(places);
      report.result(`pulled ${counted(distance.behind, "commit")} from ${upstream.remote}`);
    }
  } finally {
    // Also what an earlier pull could not get, and what a pull that was taken back had moved out of its way.
    await checkOutLargeFiles(repository);
    await fetchSubmodules(repository, report.warn, online(context));
  }
  const stray = await strayBranch(repository, upstream);
  if (stray) report.warn(stray);
  return distance;
}

async function merge(
  context: Context,
  { tracking }: Upstream,
  { ahead }: Distance,
  reopened?: (name: string) => boolean,
): Promise<void> {
  const { repository } = context.places;
  // Another run's fetch may move the ref meanwhile.
  const commit = (await git(repository, ["rev-parse", "--verify", tracking])).trim();
  const open = new Map<string, Clash>();
  const arbiter = arbiterFor(context, open, reopened);
  const backUp = (name: string): void => {
    const path = `${repository}/${name}`;
    if (statOf(path)?.isFile()) backUpFromRepository(context, name, bytesAt(path) as Buffer);
  };
  try {
    await takeIn(repository, commit, { arbiter, fastForward: ahead === 0, backUp });
  } catch (error) {
    if (!(error instanceof RemoteConflict)) throw error;
    // The rebase stopped at the first commit with a conflict, and the user should hear of all.
    for (const clash of await changedOnBothSides(repository, commit, "committed")) await arbiter(clash);
    throw RemoteConflict.of([...new Set([...error.names, ...open.keys()])], [...open.values()]);
  }
}

export function backUpFromRepository({ places, report }: Context, name: string, bytes: Buffer): void {
  const backup = `${places.state}/backups/${Date.now()}/repository/${name}`;
  writePrivate(backup, bytes, true);
  report.result(`backed up this machine's ${name} to ${backup}`);
}
