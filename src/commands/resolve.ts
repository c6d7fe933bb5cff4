import { discard, writePrivate } from "../disk/write.ts";
import { RemoteConflict } from "../git/pull.ts";
import { standing } from "../git/standing.ts";
import { mergeByLines } from "../git/unmerged.ts";
import { nameIn } from "../host/places.ts";
import { sameVersion } from "../plan/content.ts";
import { type Choice, type Clash, clashOf, mergeTaking, planResolve, type Verdict } from "../plan/resolve.ts";
import { asProblem, Problem, UsageProblem, within } from "../problem.ts";
import type { Context } from "../workspace/context.ts";
import { guardRepository } from "../workspace/guard.ts";
import { preview } from "../workspace/preview.ts";
import { pullChanges } from "../workspace/publish.ts";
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
    if (conflicts.length === 0) await exclusively(context, () => resolveRemote(context, roots, decide));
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
    if (
      carryOut(workspace, [await guardRepository(workspace, planResolve(file.survey, clash, verdict, options))])
        .length === 0
    )
      throw new Problem("the conflict stands", { file: file.target });
  });
}

async function resolveRemote(context: Context, roots: readonly string[], decide: Decide): Promise<void> {
  const { places, options, report } = context;
  // Any pull that met a conflict has fetched, so without commits waiting there is none.
  if (!(await standing(places.repository))?.behind) return report.result("there is no conflict to resolve");
  if (options.dryRun) return report.result("would pull, and settle the conflicts that this meets");
  const chosen = (name: string): boolean =>
    roots.some((root) => root === "" || nameIn(`/${root}`, `/${name}`) !== undefined);
  try {
    await pullChanges(context);
  } catch (error) {
    // All conflicts of a pull are settled together, so the user should not start on some of them only.
    if (!(error instanceof RemoteConflict) || !error.names.every(chosen)) throw error;
    const backups = `${places.state}/backups/${Date.now()}/repository`;
    await pullChanges(context, async (clash) => {
      const merged = await mergeByLines(clash);
      if (merged || !chosen(clash.name)) return merged;
      const verdict = await decide(clash);
      if (clash.mine?.content.kind === "file") {
        writePrivate(`${backups}/${clash.name}`, clash.mine.content.bytes, true);
        report.result(`backed up this machine's ${clash.name} to ${backups}/${clash.name}`);
      }
      return verdict;
    });
  }
  await specialize(context, [], { link: false });
  report.result("to push the result: dotmgr sync");
}
