import { addCreatedFiles } from "../disk/created.ts";
import { addReleasedFiles, markRenameTold } from "../disk/notices.ts";
import { folderOf, nameIn, pretty } from "../host/places.ts";
import { secretsOf } from "../layers/layer.ts";
import type { Action, Step } from "../plan/step.ts";
import { Conflict } from "../plan/versions.ts";
import { asProblem } from "../problem.ts";
import { complain } from "../report.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { searchTerms } from "../secrets/scan.ts";
import { addKnownSecrets, addUnlinkableFolders, unlinkableFolders } from "../state/marks.ts";
import { pathArgument } from "../text/shell.ts";
import { counted } from "../text/words.ts";
import { admit } from "./harmed-hosts.ts";
import { apply, type Outcome, tidy } from "./write.ts";

/** Plans each file by itself, so that one bad file never stops the others. */
export async function planEach(
  snapshot: Snapshot,
  names: readonly string[],
  plan: (name: string) => Promise<Step>,
): Promise<Step[]> {
  const steps: Step[] = [];
  for (const [at, name] of names.entries()) {
    snapshot.report.progress(() => `reading ${at}/${names.length}`);
    try {
      const step = await plan(name);
      if (step.changes.some(({ area }) => area === "repository")) await admit(snapshot, step);
      snapshot.folderCache.expect(step);
      steps.push(step);
    } catch (error) {
      const problem = asProblem(error, recordedTarget(snapshot, name));
      complain(snapshot.report, error instanceof Conflict ? problem.in("", ...waysOut(name)) : problem);
    }
  }
  return steps;
}

function waysOut(name: string): string[] {
  const path = pathArgument(name);
  return [`see both:  dotmgr diff ${path}`, `settle it: dotmgr resolve ${path}`];
}

const WORDS: Record<Action, [done: string, planned: string, remark?: string]> = {
  specialized: ["specialized", "specialize"],
  generalized: ["generalized", "generalize"],
  merged: ["merged", "merge", "it now has the repository's changes too"],
  rewrote: ["rewrote", "rewrite", "the live file now follows its blocks; reload it in your editor"],
  mended: ["mended", "mend", "reload it in your editor"],
  linked: ["linked", "link"],
  relinked: ["relinked", "relink"],
  added: ["added", "add"],
  removed: ["removed", "remove"],
  released: ["released", "release", "it stays in home"],
  deleted: ["deleted", "delete", "from the repository"],
  created: ["created", "create"],
  copied: ["copied", "copy"],
  unfolded: ["unfolded", "unfold", "stow's link to this folder gives way to a real one"],
  kept: ["kept", "keep", "dotmgr does not provide it, so it stays a link into the stow directory"],
  encrypted: ["encrypted", "encrypt"],
  moved: ["moved", "move"],
  updated: ["updated", "update"],
  restored: ["restored", "restore"],
  resolved: ["resolved", "resolve"],
};

/** Beyond this many files, plain results are summed up unless -v or -n asks for each. */
const LISTED = 20;

/** Applies a plan, or with -n only tells it. Returns the steps that were done. */
export function applyPlan(snapshot: Snapshot, steps: readonly Step[]): Step[] {
  const { state, places, options, command, group, isUndo, report } = snapshot;
  let outcomes: Outcome[];
  if (options.dryRun) outcomes = steps.map((step) => ({ step, backups: [] }));
  else {
    tidy(state, snapshot.leftovers);
    if (options.renamedTo !== undefined) markRenameTold(places, options.renamedTo);
    const released = steps.filter(({ actions }) => actions.includes("released") && !actions.includes("deleted"));
    if (released.length > 0)
      addReleasedFiles(
        places,
        released.map(({ name }) => name),
      );
    const created = steps.filter(({ actions }) => actions.includes("created")).map(({ shown }) => shown);
    if (created.length > 0 && !snapshot.trusted()) addCreatedFiles(places, created);
    const secrets = steps.flatMap(({ memory }) =>
      typeof memory === "object" && memory.base.setting.memo ? secretsOf(memory.base.setting) : [],
    );
    if (secrets.length > 0) addKnownSecrets(places, searchTerms(secrets));
    outcomes = apply(state, places, steps, {
      summary: { command, group, isUndo },
      readAt: snapshot.openedAt,
      progress: (at) => report.progress(() => `writing ${at}/${steps.length}`),
    });
  }
  const known = outcomes.some(({ unlinkable }) => unlinkable) ? unlinkableFolders(places) : [];
  const retried = outcomes.filter(({ unlinkable, step }) => unlinkable && !known.includes(folderOf(step.shown)));
  if (retried.length > 0)
    addUnlinkableFolders(
      places,
      retried.map(({ step }) => folderOf(step.shown)),
    );
  snapshot.unlinkable = retried.map(({ step }) => step.name);
  tell(snapshot, retried.length > 0 ? outcomes.filter((outcome) => !retried.includes(outcome)) : outcomes);
  return outcomes.filter(({ failure }) => !failure).map(({ step }) => step);
}

function tell({ places, options, report }: Snapshot, outcomes: readonly Outcome[]): void {
  const { dryRun } = options;
  const brief = !dryRun && !options.verbose && outcomes.filter(({ step }) => step.actions.length > 0).length > LISTED;
  const totals = new Map<string, number>();
  for (const { step, backups, failure } of outcomes) {
    if (failure) report.fail(failure);
    else if (step.actions.length > 0) {
      const verbs =
        (dryRun ? "would " : "") + step.actions.map((action) => WORDS[action][dryRun ? 1 : 0]).join(" and ");
      const remarks = step.actions.flatMap((action) => WORDS[action][2] ?? []);
      if (brief && remarks.length === 0) totals.set(verbs, (totals.get(verbs) ?? 0) + 1);
      else
        report.result(
          `${verbs} ${pretty(step.shown, places.home)}${remarks.length > 0 && !dryRun ? ` (${remarks.join("; ")})` : ""}`,
        );
    }
    const summed = backups.length > 2 && !options.verbose;
    for (const [path, backup] of backups.slice(0, summed ? 1 : undefined)) {
      const shown = pretty(nameIn(step.shown, path) && !summed ? path : step.shown, places.home);
      report.result(
        `backed up ${shown}${summed ? `: ${counted(backups.length, "file")}, the first` : ""} to ${backup}`,
      );
    }
    if (dryRun)
      for (const { path, backup } of step.changes)
        if (backup) report.result(`would back up ${pretty(path, places.home)}`);
    if (!failure) for (const warning of step.warnings) report.warn(warning.in(step.shown));
  }
  for (const [verbs, count] of totals) report.result(`${verbs} ${counted(count, "file")}`);
}
