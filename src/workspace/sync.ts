import { uncommitted } from "../git/commit.ts";
import type { Step } from "../plan/step.ts";
import { backstage, type Context } from "./context.ts";
import { generalize } from "./generalize.ts";
import { isDeployable } from "./listing.ts";
import { commitFiles, pushChanges } from "./publish.ts";
import { type SpecializeOptions, specialize } from "./specialize.ts";
import { openWorkspace } from "./workspace.ts";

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
  const { records } = openWorkspace(context).state;
  const deleted = [...(await uncommitted(context.places.repository))]
    .filter(([name, status]) => status.includes("D") && isDeployable(name) && !records.get(name))
    .map(([name]) => ({ name, shown: `${context.places.home}/${name}`, changes: [] }));
  await commitFiles(context, "Update", [...recorded, ...deleted], message);
}

export async function share(context: Context, options: SpecializeOptions): Promise<Step[]> {
  let done: Step[] = [];
  await pushChanges(context, async () => {
    done = done.concat(await specialize(context, [], options));
  });
  return done;
}
