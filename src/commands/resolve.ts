import { applyPlan } from "../apply/apply.ts";
import { admit } from "../apply/harmed-hosts.ts";
import { discard } from "../disk/write.ts";
import { sameVersion } from "../files/content.ts";
import { RemoteConflict, resolveCommand } from "../git/pull/conflict.ts";
import { standing } from "../git/standing.ts";
import { nameIn } from "../host/places.ts";
import { mergeByHand } from "../operations/merge-by-hand.ts";
import { specialize } from "../operations/specialize.ts";
import { preview } from "../operations/status.ts";
import { type Choice, type Clash, clashOf, mergeTaking, planResolve, type Verdict } from "../plan/resolve.ts";
import { asProblem, Problem, UsageProblem, within } from "../problem.ts";
import { isEditorLitter } from "../repository/listing.ts";
import type { Run } from "../repository/run.ts";
import { managedUnder, nameOf } from "../repository/select.ts";
import { exclusively, planOptions, takeSnapshot } from "../repository/snapshot.ts";
import { rememberDecision } from "../sharing/decisions.ts";
import { backUpFromRepository, fetchAll, pullFetched } from "../sharing/pull.ts";
import type { Handler } from "./request.ts";

type Decide = (clash: Clash) => Promise<Verdict>;

function verdictFor(clash: Clash, choice: Choice): Verdict {
  const merged = mergeTaking(clash, choice);
  if (merged) return merged;
  if (choice !== "both") return choice;
  throw new Problem("one side is deleted, a link or binary, so both can't be kept", {
    hints: ["choose a side with --mine or --theirs"],
  });
}

export const handle: Handler = async (run, request) => {
  const sides = (["mine", "theirs", "both"] as const).filter(request.flag);
  const [side] = sides;
  if (sides.length > 1) throw new UsageProblem("choose one of --mine, --theirs and --both");
  const scratch: string[] = [];
  const decide: Decide = async (clash) => {
    if (side) return within(`${run.places.home}/${clash.name}`, () => verdictFor(clash, side));
    const { version, folder } = await mergeByHand(run, clash).catch((error: unknown) => {
      throw asProblem(error, `${run.places.home}/${clash.name}`);
    });
    scratch.push(folder);
    return version;
  };

  const snapshot = takeSnapshot(run);
  const roots = request.operands.length > 0 ? request.operands.map((path) => nameOf(snapshot, path)) : [""];
  const paths = roots.flatMap((root) => managedUnder(snapshot, root)).map((name) => `${run.places.repository}/${name}`);
  const conflicts =
    paths.length === 0 ? [] : (await preview(snapshot, paths)).filter(({ state }) => state === "conflict");
  try {
    if (run.options.dryRun && !side && conflicts.length > 0)
      for (const { name } of conflicts) run.report.result(`would let you merge ${name}`);
    else {
      const clashes = conflicts.flatMap(({ survey }) => (survey ? clashOf(survey, planOptions(snapshot).lensFor) : []));
      for (const clash of clashes) await resolveLive(run, clash, await decide(clash));
    }
    if (conflicts.length === 0) await resolveRemote(run, roots, decide);
  } catch (error) {
    throw asProblem(error).in("", ...scratch.map((folder) => `your merge is kept in ${folder}`));
  }
  scratch.forEach(discard);
};

/** The lock is not held while the user merges, so both sides are read again afterwards. */
async function resolveLive(run: Run, decided: Clash, verdict: Verdict): Promise<void> {
  await exclusively(run, async () => {
    const snapshot = takeSnapshot({ ...run, secrets: "reuse" });
    const options = planOptions(snapshot);
    const [file] = await preview(snapshot, [`${run.places.repository}/${decided.name}`]);
    const clash = file?.survey && clashOf(file.survey, options.lensFor);
    if (
      !file?.survey ||
      !clash ||
      !sameVersion(clash.mine, decided.mine) ||
      !sameVersion(clash.theirs, decided.theirs)
    ) {
      throw new Problem("changed again while you were merging, so nothing was written", { file: file?.target });
    }
    if (applyPlan(snapshot, [await admit(snapshot, planResolve(file.survey, clash, verdict, options))]).length === 0)
      throw new Problem("the conflict stands", { file: file.target });
  });
}

/** A file can clash twice in one pull: as it is committed, and with its uncommitted changes. */
const MOST_DECISIONS = 2;

/** Each attempt to pull is taken back whole, so the user decides with no rebase under way and the lock free. */
async function resolveRemote(run: Run, roots: readonly string[], decide: Decide): Promise<void> {
  const { places, options, report } = run;
  // Any pull that met a conflict has fetched, so without commits waiting there is none.
  if (!(await exclusively(run, () => standing(places.repository)))?.behind)
    return report.result("there is no conflict to resolve");
  if (options.dryRun) return report.result("would pull, and settle the conflicts that this meets");
  const isNamed = (name: string): boolean => roots.some((root) => nameIn(`/${root}`, `/${name}`) !== undefined);
  const decided = new Map<string, number>();
  const reopened = (name: string): boolean => !roots.includes("") && isNamed(name) && !decided.has(name);

  await exclusively(run, () => fetchAll(run));
  for (;;) {
    const conflict = await exclusively(run, () => tryPull(run, reopened));
    if (!conflict) return report.result("to push the result: dotmgr sync");
    const chosen = conflict.clashes.filter(({ name }) => isNamed(name));
    if (chosen.length === 0) {
      if (decided.size === 0) throw conflict;
      report.result(`remembered your decision on ${[...decided.keys()].join(", ")}`);
      const hints = [`settle it: ${resolveCommand(conflict.names)}`];
      return report.warn(new Problem(`the pull still waits for ${conflict.names.join(", ")}`, { hints }));
    }
    for (const clash of chosen) {
      const { name, mine } = clash;
      const times = decided.get(name) ?? 0;
      if (times === MOST_DECISIONS) throw conflict;
      const verdict = await decide(clash);
      if (mine?.content.kind === "file") backUpFromRepository(run, name, mine.content.bytes);
      rememberDecision(places, clash, verdict);
      decided.set(name, times + 1);
    }
  }
}

async function tryPull(run: Run, reopened: (name: string) => boolean): Promise<RemoteConflict | undefined> {
  try {
    await pullFetched(run, reopened);
  } catch (error) {
    if (error instanceof RemoteConflict) return error;
    throw error;
  }
  // A path that has changed its type must leave home and come back in one plan.
  const link = takeSnapshot(run)
    .state.records.all()
    .some(({ placed }) => placed);
  await specialize(run, [], { link, skipNew: isEditorLitter });
  return undefined;
}
