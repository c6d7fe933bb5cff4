import { unlessHeld } from "../apply/gate.ts";
import type { Config } from "../config/config.ts";
import { configure } from "../config/load.ts";
import { externalsOf, pendingExternals } from "../externals/list.ts";
import { nameIn } from "../files/paths.ts";
import { Held } from "../plan/edit.ts";
import { planGeneralize } from "../plan/generalize.ts";
import { type FileState, stateOf } from "../plan/state.ts";
import { Conflict } from "../plan/versions.ts";
import { asProblem, NotFetched, Skipped } from "../problem.ts";
import { readManagedFile } from "../read/files.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { PlannedTargets } from "../tree/collisions.ts";
import { planOptions } from "../tree/each-file.ts";
import { planPlacing } from "../tree/placing.ts";
import { isStale } from "../tree/scope.ts";
import { planAroundFiles } from "../tree/tree.ts";
import type { Preview } from "./preview.ts";
import { previewFolders } from "./preview-folders.ts";

/** Plans both -Sl and -G, and applies neither. */
export async function preview(opened: Snapshot, paths: readonly string[]): Promise<Preview[]> {
  const snapshot: Snapshot = { ...opened, secrets: opened.secrets ?? "recorded" };
  const config = await configure(snapshot);
  const { names, left, previews } = previewFolders(snapshot, config, paths);
  const scope = { names, whole: paths.length === 0, link: true, held: left.folders };
  const targets = new PlannedTargets(snapshot);

  const files: Preview[] = [];
  for (const name of names.filter((each) => !left.covers(each))) {
    const file: Preview = { name, target: recordedTarget(snapshot, name), state: "clean" };
    if (isStale(snapshot, config, name, scope)) await planBothWays(snapshot, config, targets, file);
    files.push(file);
  }
  const waiting = targets.problems();
  for (const file of files)
    if (waiting.has(file.name))
      Object.assign(file, { state: "error", problem: waiting.get(file.name), specialize: undefined });

  const list = externalsOf(snapshot, config);
  const steps = files.flatMap((file) => file.specialize ?? []);
  const { folderModes, removals } = await planAroundFiles(snapshot, config, scope, steps, targets, list.targets);
  const externals = scope.whole ? pendingExternals(snapshot, (await list.read()).externals) : [];
  const at = (target: string, state: FileState): Preview => ({
    name: nameIn(snapshot.places.home, target) ?? target,
    target,
    state,
  });
  return [
    ...folderModes.map((step) => ({ ...at(step.shown, "folder"), specialize: step })),
    ...files,
    ...previews,
    ...externals.map(({ target }) => at(target, "external")),
    ...removals.map((step) => ({ ...at(step.shown, "unwanted"), specialize: step })),
  ];
}

async function planBothWays(
  snapshot: Snapshot,
  config: Config,
  targets: PlannedTargets,
  preview: Preview,
): Promise<void> {
  const options = planOptions(snapshot, true);
  try {
    const file = targets.note(await readManagedFile(snapshot, config, preview.name));
    Object.assign(preview, { versions: file, target: file.paths.home });
    preview.generalize = unlessHeld(planGeneralize(file, options));
    preview.specialize = unlessHeld(planPlacing(snapshot, config, file, options));
    preview.state = stateOf(file, preview.specialize, preview.generalize);
    snapshot.folderCache.expect(preview.specialize);
  } catch (error) {
    const edited = preview.generalize?.actions.includes("generalized");
    preview.state = stateAfter(error) ?? (edited ? "edited" : "error");
    if (error instanceof NotFetched) preview.state = preview.versions?.base ? "outdated" : "new";
    else if (preview.state !== "edited") preview.problem = asProblem(error, preview.target);
  }
}

function stateAfter(error: unknown): FileState | undefined {
  if (error instanceof Conflict) return "conflict";
  if (error instanceof Held) return "held";
  return error instanceof Skipped ? "skipped" : undefined;
}
