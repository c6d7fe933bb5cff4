import { foundAt, statOf } from "../disk/read.ts";
import { uncommitted } from "../git/commit.ts";
import { GITMODULES } from "../git/gitmodules.ts";
import { pushCommand, submoduleChanges } from "../git/submodules.ts";
import { markerLine } from "../plan/settle.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { shellWord } from "../text/shell.ts";
import { backstage, type Context, goOn } from "./context.ts";
import { generalize } from "./generalize.ts";
import { isAboutTheRepository, isDeployable, isEditorLitter } from "./listing.ts";
import { commitFiles, type Handled, pushChanges } from "./publish.ts";
import { pullChanges } from "./pull.ts";
import { requireNotEjected } from "./released.ts";
import { type SpecializeOptions, specialize } from "./specialize.ts";
import { openWorkspace, type Workspace } from "./workspace.ts";

/** Brings home and repository in step, both ways. Returns what was done. */
export async function exchange(context: Context, options: SpecializeOptions): Promise<Step[]> {
  const recorded = await generalize(context, []);
  return recorded.concat(await specialize(afterGeneralizing(context), [], options));
}

/** In a dry run nothing was recorded, and -S would only say that it keeps those same edits. */
function afterGeneralizing(context: Context): Context {
  return context.options.dryRun ? { ...context, report: { ...context.report, warn: (): void => {} } } : context;
}

/** The pull comes before -S, so that no outdated rule or hook is applied. If it fails, this host's part is still done. */
export async function synchronize(
  context: Context,
  options: SpecializeOptions,
  message: string | undefined,
): Promise<void> {
  requireNotEjected(openWorkspace(context));
  await generalize(context, []);
  if (!context.options.dryRun) await commitAll(context, message);
  const failure = await pullChanges(context).catch((error: unknown) => {
    goOn(context)(error);
    return error;
  });
  // The lock was free during the fetch.
  requireNotEjected(openWorkspace(context));
  await specialize(afterGeneralizing(context), [], options);
  // What was changed in the repository by hand counts as this host's only now that -S has taken it on.
  await commitAll(context, message);
  if (!failure) await pushChanges(context, () => specialize(context, [], { ...options, refresh: false }), true);
}

/** Commits all that this host has taken on, also what was added, changed or deleted in the repository by hand. */
export async function commitAll(context: Context, message: string | undefined): Promise<void> {
  const recorded = await generalize(backstage(context), []);
  const changes = await uncommitted(context.places.repository);
  const deleted = deletionsIn(openWorkspace(context), changes);
  const { submodules, held } = await submodulesToCommit(context, changes);
  const papers = [...changes.keys()]
    .filter((name) => isAboutTheRepository(name) && !isEditorLitter(name) && !held.has(name))
    .map((name): Handled => ({ name, shown: `${context.places.repository}/${name}`, changes: [], unlessIgnored: true }))
    .filter(({ shown }) => {
      const found = statOf(shown)?.isDirectory() ? undefined : foundAt(shown);
      return found ? markerLine(found.content) === undefined : !statOf(shown);
    });
  await commitFiles(
    context,
    "Update",
    [...recorded, ...deleted.filter(({ name }) => !held.has(name)), ...submodules, ...papers],
    changes,
    message,
  );
}

/** A submodule that is new at its place goes together with .gitmodules and what it replaces, or all of that is `held`. */
async function submodulesToCommit(
  { places, report }: Context,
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

export async function share(context: Context, options: SpecializeOptions): Promise<Step[]> {
  let done: Step[] = [];
  await pushChanges(context, async () => {
    done = done.concat(await specialize(context, [], options));
  });
  return done;
}

/** The dotfiles that are gone from the work tree and from this host, but not yet from the last commit. */
export async function pendingDeletions(workspace: Workspace): Promise<Handled[]> {
  return deletionsIn(workspace, await uncommitted(workspace.places.repository));
}

function deletionsIn({ places, state }: Workspace, changes: ReadonlyMap<string, string>): Handled[] {
  const deleted = [...changes].filter(
    ([name, status]) => status.includes("D") && isDeployable(name) && !state.records.get(name),
  );
  return deleted.map(([name]) => ({ name, shown: `${places.home}/${name}`, changes: [] }));
}
