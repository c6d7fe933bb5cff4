import { statOf } from "../disk/read.ts";
import { discard, writePrivate } from "../disk/write.ts";
import type { Places } from "../host/places.ts";
import { Problem } from "../problem.ts";
import type { Report } from "../report.ts";
import { shellWord } from "../text/shell.ts";
import { commitFailure, uncommitted } from "./commit.ts";
import { rebaseInProgress } from "./layout.ts";
import { type Distance, distanceTo, fetch, requireSameHistory, type Upstream } from "./remote.ts";
import { git, gitAnswer, gitList, requireGit, tryGit, withPaths } from "./run.ts";
import { atTips } from "./tips.ts";
import { type Arbiter, settleUnmerged } from "./unmerged.ts";

/** The remote and this host changed the same lines. The repository is as it was before the pull. */
export class RemoteConflict extends Problem {
  names: string[] = [];

  static of(names: string[]): RemoteConflict {
    const conflict = new RemoteConflict(
      `${names.join(", ")}: changed both here and on the remote; nothing was pulled, and your changes are kept`,
      {
        hints: [
          `settle it: dotmgr resolve ${names.some((name) => name.startsWith("-")) ? "-- " : ""}${names.map(shellWord).join(" ")}`,
        ],
      },
    );
    return Object.assign(conflict, { names });
  }
}

/** Present while a rebase is dotmgr's own, which tells a killed run's rebase from the user's. */
function rebaseMarker(repository: string): string {
  return `${requireGit(repository)}/dotmgr-rebase`;
}

/** Fetches, and puts this host's commits and uncommitted changes on top. Returns how things stood before. */
export async function pull(repository: string, upstream: Upstream, arbiter: Arbiter): Promise<Distance> {
  await fetch(repository, upstream);
  const distance = await distanceTo(repository, upstream);
  if (distance.ahead > 0) await requireSameHistory(repository, upstream);
  if (distance.behind === 0) return distance;

  const changes = await uncommitted(repository);
  if ([...changes.values()].some((status) => /U|AA|DD/.test(status))) {
    throw new Problem("the repository has an unfinished merge", { hints: ["finish it first: dotmgr -V status"] });
  }
  await stageCollisions(repository, upstream, changes);
  const forwarded =
    distance.ahead === 0 && (await tryGit(repository, ["merge", "--ff-only", "--no-autostash", upstream.tracking])).ok;
  if (!forwarded) await rebase(repository, upstream, changes, arbiter);

  return distance;
}

/** Git refuses to pull over an untracked file and overwrites an ignored one. Staged, either is merged like any change. */
async function stageCollisions(
  repository: string,
  { tracking }: Upstream,
  changes: Map<string, string>,
): Promise<void> {
  const untracked = new Set(
    [...changes].filter(([, status]) => status === "??" || status === "!!").map(([name]) => name),
  );
  if (untracked.size === 0) return;
  const incoming = await gitList(repository, ["ls-tree", "-r", "-z", "--name-only", tracking]);
  const colliding = incoming.filter((name) => untracked.has(name));
  if (colliding.length > 0) await git(repository, ...withPaths(["add", "--force", "--verbose"], colliding));
  for (const name of colliding) changes.set(name, "A ");
}

async function rebase(
  repository: string,
  upstream: Upstream,
  changes: Map<string, string>,
  arbiter: Arbiter,
): Promise<void> {
  const before = await gitAnswer(repository, ["rev-parse", "HEAD"]);
  if (before === undefined)
    throw new Problem("the repository has no commit yet, and its files are in the way of the remote's", {
      hints: ["commit them first: dotmgr -Gc"],
    });
  const dirty = [...changes.values()].some((status) => status !== "??" && status !== "!!");
  const snapshot = dirty ? await gitAnswer(repository, ["stash", "create"]) : undefined;
  const byTips = atTips(repository, before, upstream, arbiter);
  const marker = rebaseMarker(repository);
  writePrivate(marker, "");
  try {
    let result = await tryGit(repository, [
      "rebase",
      "--autostash",
      "--no-autosquash",
      "--no-fork-point",
      upstream.tracking,
    ]);
    while (!result.ok) {
      const { settled, open } = rebaseInProgress(repository)
        ? await settleUnmerged(repository, byTips)
        : { settled: [], open: [] };
      if (open.length > 0) throw RemoteConflict.of(open);
      if (settled.length === 0)
        throw await commitFailure(
          repository,
          "could not rebase onto the remote",
          result,
          "nothing was pulled, and your changes are kept",
        );
      result = await tryGit(repository, ["rebase", "--continue"], { noEditor: true });
    }
    if (snapshot) await finishUnstash(repository, before, snapshot, changes, arbiter);
  } finally {
    if (rebaseInProgress(repository)) await abort(repository, snapshot);
    discard(marker);
  }
}

/** Git counts it a success when the uncommitted changes come back with conflict markers. */
async function finishUnstash(
  repository: string,
  before: string,
  snapshot: string,
  changes: Map<string, string>,
  arbiter: Arbiter,
): Promise<void> {
  const { settled, open } = await settleUnmerged(repository, arbiter).catch(async (error: unknown) => {
    await rollBack(repository, before, snapshot);
    throw error;
  });
  if (open.length > 0) {
    await rollBack(repository, before, snapshot);
    throw RemoteConflict.of(open);
  }
  if (settled.length > 0) {
    await git(repository, ["reset", "--quiet"]);
    await git(repository, ["stash", "drop"]);
  }
  // The autostash forgets what was staged.
  const pulled = new Set(
    await gitList(repository, ["diff", "--name-only", "--no-renames", "-z", before, "HEAD", "--"]),
  );
  const staged = [...changes]
    .filter(([name, status]) => /^[^ ?!]/.test(status) && !pulled.has(name))
    .map(([name]) => name);
  if (staged.length > 0) await git(repository, ...withPaths(["reset", "--quiet", `${snapshot}^2`], staged));
}

async function rollBack(repository: string, before: string, snapshot: string): Promise<void> {
  await git(repository, ["reset", "--hard", before]);
  await git(repository, ["stash", "apply", "--index", snapshot]);
  await git(repository, ["stash", "drop"]);
}

async function abort(repository: string, snapshot: string | undefined): Promise<void> {
  await git(repository, ["rebase", "--abort"]);
  if (snapshot) await git(repository, ["read-tree", "--reset", `${snapshot}^2`]);
}

/** Takes back a rebase that a killed dotmgr left. One that the user began is theirs to finish. */
export async function leaveRebase(
  { places, report }: { places: Places; report: Report },
  calledFromIt: boolean,
): Promise<void> {
  const { repository, state } = places;
  if (!statOf(rebaseMarker(repository)) || calledFromIt) {
    throw new Problem("a rebase is under way in the repository; nothing was touched", {
      hints: ["finish it: dotmgr -V rebase --continue", "or give it up: dotmgr -V rebase --abort"],
    });
  }
  // The user may have begun to mend it by hand, and an abort would throw that away.
  const backup = `${state}/backups/${Date.now()}/interrupted-rebase.patch`;
  writePrivate(backup, (await tryGit(repository, ["diff", "--binary", "--no-ext-diff", "HEAD", "--"])).stdout, true);
  await abort(repository, undefined);
  discard(rebaseMarker(repository));
  report.warn(new Problem(`took back a pull that was interrupted; what it had changed is in ${backup}`));
}
