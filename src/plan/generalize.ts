import { isCipher, sameContent, sameVersion } from "../files/content.ts";
import { isEditorLitter } from "../files/names.ts";
import { flowsBack, placementOf } from "../placements/table.ts";
import { attempt, Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";
import { emptyStep, isCopied, stepFor } from "./changes.ts";
import type { Intent } from "./edit.ts";
import { liveOf, type ManagedFile } from "./managed-file.ts";
import { markerLine, type Settled, type Settlement, settleGeneralize } from "./settle.ts";
import type { PlanOptions } from "./specialize.ts";
import type { Step } from "./step.ts";
import { Conflict } from "./versions.ts";

export function planGeneralize(file: ManagedFile, options: PlanOptions, intent: Intent = "unattended"): Step {
  const { name, generic, base, home, lensFor } = file;
  const { force } = options;
  const warnings: Problem[] = [];
  const live = liveOf(file, force);
  const warn = (warning: Problem): void => void warnings.push(warning);
  const settle = (as: Intent): Settlement =>
    settleGeneralize({ generic, live, base }, { name, lensFor, force, warn, intent: force ? "forced" : as });
  let settlement = attempt(() => settle(intent));
  // resolve keeps what a program dropped, so it would find no conflict where only those lines are disputed.
  if (settlement instanceof Conflict && intent === "deliberate") settlement = settle("unattended");
  if (settlement instanceof Problem) throw settlement;
  if (settlement.kind === "held") return { ...emptyStep(file), held: settlement.held };

  let settled: Settled;
  if (settlement.kind !== "untouched" && settlement.kind !== "removed") settled = settlement;
  // Saved by rename without a change: only the link needs restoring.
  else if (home.kind === "live" && generic && live && base && placementOf(base.setting.attributes)?.linked)
    settled = { kind: "specialized", generic, live, base };
  else return emptyStep(file);

  const step = stepFor(file, settled, { ...options, link: false });
  const rewritten = !sameContent(live?.content, settled.live.content);
  if (!sameVersion(generic, settled.generic)) step.actions.push("generalized");
  if (settled.restored) step.actions.push("mended");
  else if (rewritten) step.actions.push(settled.kind === "merged" ? "merged" : "rewrote");
  if (!isCopied(settled) && home.kind === "live") step.actions.push("relinked");
  if (settled.kind === "specialized" && step.changes.length === 0) step.memory = "keep";
  step.warnings.push(...warnings);
  return step;
}

/** What -G does to one file. There is an `intent` if the user chose the file. */
export function planRecording(file: ManagedFile, options: PlanOptions, intent?: Intent): Step {
  const step = withEncryption(planGeneralize(file, options, intent), file, false);
  const placement = placementOf(file.setting.attributes);
  step.recorded = leavesRecorded(file, step) && (file.base !== undefined || !isEditorLitter(file.name));
  if (!placement) step.unlessIgnored = true;
  if (file.home.kind === "foreign" && intent && !placement?.make) {
    const path = pathArgument(file.name);
    const hints = [`record it: dotmgr -A --force ${path}`, `replace it: dotmgr -Sl ${path}`];
    step.warnings.push(new Problem("is not linked to the stage, so its edits are not recorded", { hints }));
  }
  return step;
}

function leavesRecorded(file: ManagedFile, step: Step): boolean {
  if (step.changes.some(({ area }) => area === "repository")) return true;
  if (!file.base && !file.stage) return isSourceOnly(file);
  const base = typeof step.memory === "object" ? step.memory.base : file.base;
  return base !== undefined && sameVersion(file.generic, base.ancestor);
}

/** A file that leaves no record here, as one for other hosts does, exists only in the repository's work tree. */
function isSourceOnly({ generic, setting: { attributes } }: ManagedFile): boolean {
  // A template may render to nothing, which only -S can find out.
  if (!generic || (!attributes.template && flowsBack(placementOf(attributes)))) return false;
  const exposed = attributes.encrypt && !isCipher((generic.stored ?? generic).content);
  return !exposed && markerLine(generic.content) === undefined;
}

/** A managed file that is to be encrypted is rewritten even without an edit; with --force, also for new recipients. */
export function withEncryption(step: Step, { generic, setting, paths }: ManagedFile, again: boolean): Step {
  const stored = generic?.stored?.content;
  if (!setting.attributes.encrypt || !generic || stored?.kind !== "file") return step;
  if ((again || !isCipher(stored)) && !step.changes.some(({ area }) => area === "repository")) {
    step.changes.unshift({
      area: "repository",
      path: paths.repository,
      before: generic,
      after: generic,
      durable: true,
    });
    step.actions.push("encrypted");
  }
  return { ...step, encrypt: true };
}
