import { placementOf } from "../attributes/attributes.ts";
import { changesBlocksFor, harmOf } from "../blocks/harm.ts";
import { listedHosts } from "../config/hosts.ts";
import { loadConfig, readTags } from "../config/load.ts";
import { editBetween } from "../plan/edit.ts";
import { withHomeContracted } from "../plan/links.ts";
import type { Change, Step } from "../plan/step.ts";
import { attempt, Problem } from "../problem.ts";
import { muted } from "../report.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { guardRepository } from "./gate.ts";

/** All that a step must pass on its way to the repository. */
export async function admit(snapshot: Snapshot, step: Step): Promise<Step> {
  const change = step.changes.find(({ area }) => area === "repository");
  if (change?.after) {
    await nameHarmedHosts(snapshot, step, change);
    const content = withHomeContracted(change.after.content, snapshot.places, snapshot.folderCache.real);
    change.after = { ...change.after, content };
  }
  return guardRepository(snapshot, step);
}

/** A deliberate run records the loss of a block, and says who else will notice. */
async function nameHarmedHosts(snapshot: Snapshot, step: Step, { before, after }: Change): Promise<void> {
  const setting = typeof step.memory === "object" ? step.memory.base.setting : undefined;
  const edit = setting && before && after && editBetween(before.content, after.content, setting);
  const harm = edit && attempt(() => harmOf(edit));
  if (!edit || !harm || harm instanceof Problem) return;

  const quiet = { ...snapshot, report: muted(snapshot.report) };
  const hosts: string[] = [];
  for (const { name, audience } of await listedHosts(await readTags(quiet))) {
    if (
      edit.audience.tags.includes(`host:${name}`) ||
      !(changesBlocksFor({ ...edit, audience }) || harm.holdsFor?.(audience))
    )
      continue;
    const config = await loadConfig({ ...quiet, options: { ...quiet.options, host: name, bootstrap: true } });
    const attributes = attempt(() => config.attributesOf(step.name));
    if (attributes instanceof Problem || placementOf(attributes) !== "none") hosts.push(name);
  }
  if (hosts.length === 0) return;
  const hints = ["if that was not meant: dotmgr undo, then dotmgr -G"];
  step.warnings.push(
    new Problem(`${harm.cause}, which changes this file on ${hosts.join(", ")}`, { line: harm.line, hints }),
  );
}
