import { uncommitted } from "../git/commit.ts";
import type { Step } from "../plan/step.ts";
import { backstage, type Context } from "./context.ts";
import { generalize } from "./generalize.ts";
import { isDeployable } from "./listing.ts";
import { commitFiles, type Handled, pushChanges } from "./publish.ts";
import { type SpecializeOptions, specialize } from "./specialize.ts";
import { openWorkspace, type Workspace } from "./workspace.ts";

/** Brings home and repository in step, both ways. Returns what was done. */
export async function exchange(context: Context, options: SpecializeOptions): Promise<Step[]> {
  const recorded = await generalize(context, []);
  // In a dry run nothing was recorded, and -S would only say that it keeps those same edits.
  const quiet = context.options.dryRun ? { ...context, report: { ...context.report, warn: (): void => {} } } : context;
  return recorded.concat(await specialize(quiet, [], options));
}

/** Commits all that this host has taken on, also what was added, changed or deleted in the repository by hand. */
export async function commitAll(context: Context, message: string | undefined): Promise<void> {
  const recorded = await generalize(backstage(context), []);
  const deleted = await pendingDeletions(openWorkspace(context));
  await commitFiles(context, "Update", [...recorded, ...deleted], message);
}

export async function share(context: Context, options: SpecializeOptions): Promise<Step[]> {
  let done: Step[] = [];
  await pushChanges(context, async () => {
    done = done.concat(await specialize(context, [], options));
  });
  return done;
}

/** The dotfiles that are gone from the work tree and from this host, but not yet from the last commit. */
export async function pendingDeletions({ places, state }: Workspace): Promise<Handled[]> {
  const deleted = [...(await uncommitted(places.repository))].filter(
    ([name, status]) => status.includes("D") && isDeployable(name) && !state.records.get(name),
  );
  return deleted.map(([name]) => ({ name, shown: `${places.home}/${name}`, changes: [] }));
}
