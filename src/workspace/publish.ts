import { allowedFiles, setAllowedFiles } from "../disk/marks.ts";
import { foundAt, statOf } from "../disk/read.ts";
import { commit, uncommitted } from "../git/commit.ts";
import { fetchSubmodules } from "../git/create.ts";
import { requireBranch } from "../git/layout.ts";
import { pull } from "../git/pull.ts";
import { type Distance, distanceTo, findUpstream, push, type Upstream, unpushedNames } from "../git/remote.ts";
import { versionAt } from "../git/tips.ts";
import { type Arbiter, mergeByLines } from "../git/unmerged.ts";
import { foldersAbove } from "../host/places.ts";
import { isCipher } from "../plan/content.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";
import { counted } from "../text/words.ts";
import { type Context, goOn } from "./context.ts";
import { fire, hasHooks } from "./events.ts";
import { secretIn } from "./guard.ts";

export interface Publishing {
  commit: boolean;
  sync: boolean;
  message: string | undefined;
}

export type Handled = Pick<Step, "name" | "shown" | "changes" | "unlessIgnored">;

/** Commits those of the handled files that differ from the last commit. */
export async function commitFiles(
  context: Context,
  verb: string,
  steps: readonly Handled[],
  changes: Map<string, string>,
  message?: string,
): Promise<void> {
  const { places, options, report } = context;
  const candidates: string[] = [];
  for (const step of steps) {
    if (step.unlessIgnored && changes.get(step.name) === "!!") continue;
    const writes = step.changes.some(({ area }) => area === "repository");
    const removes = step.changes.some(({ area, after }) => area === "repository" && !after);
    const submodule = submoduleOf(places.repository, step.name);
    if (submodule !== undefined) {
      const hints = [`commit it there: dotmgr -V -C ${submodule} commit -a`];
      if (writes) report.warn(new Problem("lies in a submodule, so it was not committed", { file: step.shown, hints }));
    } else if (
      options.dryRun && writes
        ? !(removes && /^[?!A]/.test(changes.get(step.name) ?? ""))
        : changes.has(step.name) && changes.get(step.name) !== "AD"
    )
      candidates.push(step.name);
  }
  const names = await withoutSecrets(context, candidates, changes);
  if (names.length === 0) return;
  requireBranch(places.repository);
  const subject = message || `${verb} ${names.length <= 3 ? names.join(", ") : counted(names.length, "file")}`;
  const next = `the change is in the repository's work tree; commit it with dotmgr ${verb === "Remove" ? "-V commit -a" : "-Gc"}`;
  const files = (): string[] => steps.filter(({ name }) => names.includes(name)).map(({ shown }) => shown);
  await fire(context, "before-commit", files);
  if (!options.dryRun) {
    await commit(places.repository, names, subject, changes, next);
    setAllowedFiles(
      places,
      allowedFiles(places).filter((name) => !names.includes(name)),
    );
  }
  report.result(`${options.dryRun ? "would commit" : "committed"}: ${subject.split("\n")[0]}`);
  await fire(context, "after-commit", files).catch(goOn(context));
}

/** What was put into the repository by hand, or by `edit`, has not passed the guard. */
async function withoutSecrets(
  { places, options, report }: Context,
  names: readonly string[],
  changes: ReadonlyMap<string, string>,
): Promise<string[]> {
  if (options.allowSecret) return [...names];
  const allowed = allowedFiles(places);
  const sound: string[] = [];
  for (const name of names) {
    const file = `${places.repository}/${name}`;
    const now = allowed.includes(name) || statOf(file)?.isDirectory() ? undefined : foundAt(file)?.content;
    let finding = isCipher(now) ? undefined : secretIn(places, undefined, now);
    if (finding && !/^[?!A]/.test(changes.get(name) ?? "?"))
      finding = secretIn(places, (await versionAt(places.repository, "HEAD", name))?.content, now);
    if (!finding) sound.push(name);
    else {
      const hints = [
        `store the file encrypted: dotmgr -A --encrypt ${pathArgument(name)}`,
        "or commit it with --allow-secret",
      ];
      report.fail(
        new Problem(`this looks like ${finding.what}, so it was not committed`, { file, line: finding.line, hints }),
      );
    }
  }
  return sound;
}

function submoduleOf(repository: string, name: string): string | undefined {
  return [...foldersAbove([name])].find((folder) => statOf(`${repository}/${folder}/.git`));
}

async function pullFrom(context: Context, upstream: Upstream, arbiter: Arbiter = mergeByLines): Promise<Distance> {
  const { places, report } = context;
  const onPlainText: Arbiter = async (clash) =>
    (await import("./sealing.ts")).throughEncryption(context, arbiter)(clash);
  const distance = await pull(places.repository, upstream, onPlainText);
  if (distance.behind > 0) {
    report.result(`pulled ${counted(distance.behind, "commit")} from ${upstream.remote}`);
    await fetchSubmodules(places.repository, report.warn);
  }
  return distance;
}

export async function pullChanges(context: Context, arbiter?: Arbiter): Promise<void> {
  const upstream = await findUpstream(context.places.repository);
  if (context.options.dryRun)
    context.report.result(`would pull from ${upstream.remote}; what that brings is not shown here`);
  else await pullFrom(context, upstream, arbiter);
}

const PUSH_ATTEMPTS = 3;

/** Rebases onto the remote, unless the caller `justPulled`, and pushes. `pulled` runs whenever commits have arrived. */
export async function pushChanges(
  context: Context,
  pulled: () => Promise<unknown> | undefined,
  justPulled = false,
): Promise<void> {
  const { places, options, report } = context;
  const upstream = await findUpstream(places.repository);
  if (options.dryRun) return report.result(`would ${justPulled ? "" : "pull from and "}push to ${upstream.remote}`);
  for (let attempt = 0; attempt < PUSH_ATTEMPTS; attempt++) {
    const { ahead, behind } = await (justPulled && attempt === 0
      ? distanceTo(places.repository, upstream)
      : pullFrom(context, upstream));
    if (behind > 0) await pulled();
    if (ahead === 0) return;
    let outgoing: string[] | undefined;
    const files = async (): Promise<string[]> =>
      (outgoing ??= (await unpushedNames(places.repository, upstream)).map((name) => `${places.home}/${name}`));
    // After the push, git no longer knows what it was about.
    if (hasHooks(context, "after-push")) await files();
    await fire(context, "before-push", files);
    if ((await push(places.repository, upstream)) === "overtaken") continue;
    report.result(`pushed to ${upstream.remote}`);
    return fire(context, "after-push", files).catch(goOn(context));
  }
  throw new Problem(`could not push: ${upstream.remote} kept moving`, {
    hints: ["your commits are kept; push them with dotmgr -Gs"],
  });
}

export async function publish(
  context: Context,
  verb: string,
  steps: readonly Handled[],
  how: Publishing,
): Promise<void> {
  await commitFiles(context, verb, steps, await uncommitted(context.places.repository), how.message);
  if (how.sync) await pushChanges(context, () => void context.report.result("to apply what was pulled: dotmgr -Sl"));
}
