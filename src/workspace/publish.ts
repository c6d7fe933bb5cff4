import { dirname } from "node:path";
import { statOf } from "../disk/read.ts";
import { commit, uncommitted } from "../git/commit.ts";
import { pull } from "../git/pull.ts";
import { findUpstream, push } from "../git/remote.ts";
import type { Arbiter } from "../git/unmerged.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { counted } from "../text/words.ts";
import type { Context } from "./context.ts";

export interface Publishing {
  commit: boolean;
  sync: boolean;
  message: string | undefined;
}

/** Commits those of the handled files that differ from the last commit. */
export async function commitFiles(
  context: Context,
  verb: string,
  steps: readonly Step[],
  message?: string,
): Promise<void> {
  const { places, options, report } = context;
  const changes = await uncommitted(places.repository);
  const names: string[] = [];
  for (const step of steps) {
    const writes = step.changes.some(({ area }) => area === "repository");
    const submodule = submoduleOf(places.repository, step.name);
    if (submodule !== undefined) {
      const hints = [`commit it there: dotmgr -V -C ${submodule} commit -a`];
      if (writes) report.warn(new Problem("lies in a submodule, so it was not committed", { file: step.shown, hints }));
    } else if ((changes.has(step.name) && changes.get(step.name) !== "AD") || (writes && options.dryRun))
      names.push(step.name);
  }
  if (names.length === 0) return;
  const subject = message || `${verb} ${names.length <= 3 ? names.join(", ") : counted(names.length, "file")}`;
  const next = `the change is in the repository's work tree; commit it with dotmgr ${verb === "Remove" ? "-V commit -a" : "-Gc"}`;
  if (!options.dryRun) await commit(places.repository, names, subject, changes, next);
  report.result(`${options.dryRun ? "would commit" : "committed"}: ${subject.split("\n")[0]}`);
}

function submoduleOf(repository: string, name: string): string | undefined {
  for (let folder = dirname(name); folder !== "."; folder = dirname(folder)) {
    if (statOf(`${repository}/${folder}/.git`)) return folder;
  }
  return undefined;
}

/** Returns how many commits arrived. */
export async function pullChanges({ places, options, report }: Context, arbiter?: Arbiter): Promise<number> {
  const upstream = await findUpstream(places.repository);
  if (options.dryRun) {
    report.result(`would pull from ${upstream.remote}; what that brings is not shown here`);
    return 0;
  }
  const { behind } = await pull(places.repository, upstream, arbiter);
  if (behind > 0) report.result(`pulled ${counted(behind, "commit")} from ${upstream.remote}`);
  return behind;
}

const PUSH_ATTEMPTS = 3;

/** Rebases onto the remote and pushes. Returns how many commits arrived on the way. */
export async function pushChanges({ places, options, report }: Context): Promise<number> {
  const upstream = await findUpstream(places.repository);
  if (options.dryRun) {
    report.result(`would pull from and push to ${upstream.remote}`);
    return 0;
  }
  let arrived = 0;
  for (let attempt = 0; attempt < PUSH_ATTEMPTS; attempt++) {
    const { ahead, behind } = await pull(places.repository, upstream);
    if (behind > 0) report.result(`pulled ${counted(behind, "commit")} from ${upstream.remote}`);
    arrived += behind;
    if (ahead === 0) return arrived;
    if ((await push(places.repository, upstream)) === "overtaken") continue;
    report.result(`pushed to ${upstream.remote}`);
    return arrived;
  }
  throw new Problem(`could not push: ${upstream.remote} kept moving`, {
    hints: ["your commits are kept; push them with dotmgr -Gs"],
  });
}

export async function publish(context: Context, verb: string, steps: readonly Step[], how: Publishing): Promise<void> {
  await commitFiles(context, verb, steps, how.message);
  if (how.sync && (await pushChanges(context)) > 0) context.report.result("to apply what was pulled: dotmgr -Sl");
}
