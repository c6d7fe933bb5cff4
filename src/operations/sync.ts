import { foundAt, statOf } from "../disk/read.ts";
import { uncommitted } from "../git/commit.ts";
import { GITMODULES } from "../git/gitmodules.ts";
import { pushCommand, submoduleChanges } from "../git/submodules.ts";
import { markerLine } from "../plan/settle.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { isAboutTheRepository, isDeployable, isEditorLitter } from "../repository/listing.ts";
import { requireNotEjected } from "../repository/released.ts";
import { asDetail, goOn, type Run } from "../repository/run.ts";
import { type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { commitFiles, type Handled, pushChanges } from "../sharing/commit.ts";
import { pullChanges } from "../sharing/pull.ts";
import { shellWord } from "../text/shell.ts";
import { generalize } from "./generalize.ts";
import { type SpecializeOptions, specialize } from "./specialize.ts";

/** Brings home and repository in step, both ways. Returns what was done. */
export async function exchange(run: Run, options: SpecializeOptions): Promise<Step[]> {
  const recorded = await generalize(run, []);
  return recorded.concat(await specialize(afterGeneralizing(run), [], options));
}

/** In a dry run nothing was recorded, and -S would only say that it keeps those same edits. */
function afterGeneralizing(run: Run): Run {
  return run.options.dryRun ? { ...run, report: { ...run.report, warn: (): void => {} } } : run;
}

/** The pull comes before -S, so that no outdated rule or hook is applied. If it fails, this host's part is still done. */
export async function synchronize(run: Run, options: SpecializeOptions, message: string | undefined): Promise<void> {
  requireNotEjected(takeSnapshot(run));
  await generalize(run, []);
  if (!run.options.dryRun) await commitAll(run, message);
  const failure = await pullChanges(run).catch((error: unknown) => {
    goOn(run)(error);
    return error;
  });
  // The lock was free during the fetch.
  requireNotEjected(takeSnapshot(run));
  await specialize(afterGeneralizing(run), [], options);
  // What was changed in the repository by hand counts as this host's only now that -S has taken it on.
  await commitAll(run, message);
  if (!failure) await pushChanges(run, () => specialize(run, [], { ...options, refresh: false }), true);
}

/** Commits all that this host has taken on, also what was added, changed or deleted in the repository by hand. */
export async function commitAll(run: Run, message: string | undefined): Promise<void> {
  const recorded = await generalize(asDetail(run), []);
  const changes = await uncommitted(run.places.repository);
  const deleted = deletionsIn(takeSnapshot(run), changes);
  const { submodules, held } = await submodulesToCommit(run, changes);
  const papers = [...changes.keys()]
    .filter((name) => isAboutTheRepository(name) && !isEditorLitter(name) && !held.has(name))
    .map((name): Handled => ({ name, shown: `${run.places.repository}/${name}`, changes: [], unlessIgnored: true }))
    .filter(({ shown }) => {
      const found = statOf(shown)?.isDirectory() ? undefined : foundAt(shown);
      return found ? markerLine(found.content) === undefined : !statOf(shown);
    });
  await commitFiles(
    run,
    "Update",
    [...recorded, ...deleted.filter(({ name }) => !held.has(name)), ...submodules, ...papers],
    changes,
    message,
  );
}

/** A submodule that is new at its place goes together with .gitmodules and what it replaces, or all of that is `held`. */
async function submodulesToCommit(
  { places, report }: Run,
  changes: ReadonlyMap<string, string>,
): Promise<{ submodules: Handled[]; held: Set<string> }> {
  const { ready, unpushed, dirty } = await submoduleChanges(places.repository, changes);
  const about = (name: string, message: string, hint: string, command: string): Problem =>
    new Problem(message, {
      file: `${places.repository}/${name}`,
      hints: [`${hint}: dotmgr -V -C ${shellWord(name)} ${command}`],
    });
  for (const name of dirty)
    report.warn(about(name, "this submodule has edits that other hosts won't get", "commit them there", "commit -a"));
  for (const name of unpushed) {
    const command = await pushCommand(`${places.repository}/${name}`);
    report.fail(
      about(name, "this submodule is at a commit that its remote lacks, so that was not recorded", "push it", command),
    );
  }
  const isNew = (name: string): boolean => /^[AT]/.test(changes.get(name) ?? "");
  const waiting = [...changes].filter(([name, status]) => name === GITMODULES || isNew(name) || status.startsWith("D"));
  const held = new Set(unpushed.some(isNew) ? waiting.map(([name]) => name) : []);
  const submodules = ready
    .filter((name) => !held.has(name))
    .map((name): Handled => ({ name, shown: `${places.home}/${name}`, changes: [] }));
  return { submodules, held };
}

export async function share(run: Run, options: SpecializeOptions): Promise<Step[]> {
  let done: Step[] = [];
  await pushChanges(run, async () => {
    done = done.concat(await specialize(run, [], options));
  });
  return done;
}

/** The dotfiles that are gone from the work tree and from this host, but not yet from the last commit. */
export async function pendingDeletions(snapshot: Snapshot): Promise<Handled[]> {
  return deletionsIn(snapshot, await uncommitted(snapshot.places.repository));
}

function deletionsIn({ places, state }: Snapshot, changes: ReadonlyMap<string, string>): Handled[] {
  const deleted = [...changes].filter(
    ([name, status]) => status.includes("D") && isDeployable(name) && !state.records.get(name),
  );
  return deleted.map(([name]) => ({ name, shown: `${places.home}/${name}`, changes: [] }));
}
