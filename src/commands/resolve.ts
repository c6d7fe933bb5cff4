import { discard } from "../disk/write.ts";
import { RemoteConflict, resolveCommand } from "../git/conflict.ts";
import { standing } from "../git/standing.ts";
import { nameIn } from "../host/places.ts";
import { sameVersion } from "../plan/content.ts";
import { type Choice, type Clash, clashOf, mergeTaking, planResolve, type Verdict } from "../plan/resolve.ts";
import { asProblem, Problem, UsageProblem, within } from "../problem.ts";
import type { Context } from "../workspace/context.ts";
import { rememberDecision } from "../workspace/decisions.ts";
import { admit } from "../workspace/gate.ts";
import { isEditorLitter } from "../workspace/listing.ts";
import { preview } from "../workspace/preview.ts";
import { backUpFromRepository, fetchAll, pullFetched } from "../workspace/pull.ts";
import { carryOut } from "../workspace/run.ts";
import { mergeByHand } from "../workspace/scratch.ts";
import { managedUnder, nameOf } from "../workspace/select.ts";
import { specialize } from "../workspace/specialize.ts";
import { exclusively, openWorkspace, planOptions } from "../workspace/workspace.ts";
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

export const run: Handler = async (context, request) => {
  const sides = (["mine", "theirs", "both"] as const).filter(request.flag);
  const [side] = sides;
  if (sides.length > 1) throw new UsageProblem("choose one of --mine, --theirs and --both");
  const scratch: string[] = [];
  const decide: Decide = async (clash) => {
    if (side) return within(`${context.places.home}/${clash.name}`, () => verdictFor(clash, side));
    const { version, folder } = await mergeByHand(context, clash).catch((error: unknown) => {
      throw asProblem(error, `${context.places.home}/${clash.name}`);
    });
    scratch.push(folder);
    return version;
  };

  const workspace = openWorkspace(context);
  const roots = request.operands.length > 0 ? request.operands.map((path) => nameOf(workspace, path)) : [""];
  const paths = roots
    .flatMap((root) => managedUnder(workspace, root))
    .map((name) => `${context.places.repository}/${name}`);
  const conflicts =
    paths.length === 0 ? [] : (await preview(workspace, paths)).filter(({ state }) => state === "conflict");
  try {
    if (context.options.dryRun && !side && conflicts.length > 0)
      for (const { name } of conflicts) context.report.result(`would let you merge ${name}`);
    else {
      const clashes = conflicts.flatMap(({ survey }) =>
        survey ? clashOf(survey, planOptions(workspace).lensFor) : [],
      );
      for (const clash of clashes) await resolveLive(context, clash, await decide(clash));
    }
    if (conflicts.length === 0) await resolveRemote(context, roots, decide);
  } catch (error) {
    throw asProblem(error).in("", ...scratch.map((folder) => `your merge is kept in ${folder}`));
  }
  scratch.forEach(discard);
};

/** The lock is not held while the user merges, so both sides are read again afterwards. */
async function resolveLive(context: Context, decided: Clash, verdict: Verdict): Promise<void> {
  await exclusively(context, async () => {
    const workspace = openWorkspace({ ...context, secrets: "reuse" });
    const options = planOptions(workspace);
    const [file] = await preview(workspace, [`${context.places.repository}/${decided.name}`]);
    const clash = file?.survey && clashOf(file.survey, options.lensFor);
    if (
      !file?.survey ||
      !clash ||
      !sameVersion(clash.mine, decided.mine) ||
      !sameVersion(clash.theirs, decided.theirs)
    ) {
      throw new Problem("changed again while you were merging, so nothing was written", { file: file?.target });
    }
    if (carryOut(workspace, [await admit(workspace, planResolve(file.survey, clash, verdict, options))]).length === 0)
      throw new Problem("the conflict stands", { file: file.target });
  });
}

/** A file can clash twice in one pull: as it is committed, and with its uncommitted changes. */
const MOST_DECISIONS = 2;

/** Each attempt to pull is taken back whole, so the user decides with no rebase under way and the lock free. */
async function resolveRemote(context: Context, roots: readonly string[], decide: Decide): Promise<void> {
  const { places, options, report } = context;
  // Any pull that met a conflict has fetched, so without commits waiting there is none.
  if (!(await exclusively(context, () => standing(places.repository)))?.behind)
    return report.result("there is no conflict to resolve");
  if (options.dryRun) return report.result("would pull, and settle the conflicts that this meets");
  const isNamed = (name: string): boolean => roots.some((root) => nameIn(`/${root}`, `/${name}`) !== undefined);
  const decided = new Map<string, number>();
  const reopened = (name: string): boolean => !roots.includes("") && isNamed(name) && !decided.has(name);

  await exclusively(context, () => fetchAll(context));
  for (;;) {
    const conflict = await exclusively(context, () => tryPull(context, reopened));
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
      if (mine?.content.kind === "file") backUpFromRepository(context, name, mine.content.bytes);
      rememberDecision(places, clash, verdict);
      decided.set(name, times + 1);
    }
  }
}

async function tryPull(context: Context, reopened: (name: string) => boolean): Promise<RemoteConflict | undefined> {
  try {
    await pullFetched(context, reopened);
  } catch (error) {
    if (error instanceof RemoteConflict) return error;
    throw error;
  }
  // A path that has changed its type must leave home and come back in one plan.
  const link = openWorkspace(context)
    .state.records.all()
    .some(({ placed }) => placed);
  await specialize(context, [], { link, skipNew: isEditorLitter });
  return undefined;
}
