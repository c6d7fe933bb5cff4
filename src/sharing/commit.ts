import { secretIn } from "../apply/gate.ts";
import { isEncryptedInABlock, plainTextRefused } from "../config/encrypt-rules.ts";
import { foundAt, statOf } from "../disk/read.ts";
import { isCipher } from "../files/content.ts";
import { readBlobs, type Tree, treeOf } from "../git/blobs.ts";
import { commit, uncommitted } from "../git/commit.ts";
import {
  filtersOf,
  gitCryptOf,
  isGitCryptCipher,
  transferLargeFiles,
  wasStoredThroughGitCrypt,
} from "../git/filters.ts";
import { requireBranch } from "../git/layout.ts";
import { distanceTo, findUpstream, push, unpushedNames } from "../git/remote.ts";
import { git } from "../git/run.ts";
import { fire, hasHooks } from "../hooks/events.ts";
import { foldersAbove } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { online } from "../repository/exclusive.ts";
import { isDeployable } from "../repository/listing.ts";
import { goOn, type Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { allowedFiles, setAllowedFiles } from "../state/marks.ts";
import { pathArgument, shellWord } from "../text/shell.ts";
import { counted } from "../text/words.ts";
import { pull } from "./pull.ts";
import { warnOfWithheld } from "./remote-check.ts";

export interface Publishing {
  commit: boolean;
  sync: boolean;
  message: string | undefined;
}

export type Handled = Pick<Step, "name" | "shown" | "changes" | "unlessIgnored">;

/** Commits those of the handled files that differ from the last commit. */
export async function commitFiles(
  run: Run,
  verb: string,
  steps: readonly Handled[],
  changes: Map<string, string>,
  message?: string,
): Promise<void> {
  const { places, options, report } = run;
  const candidates: string[] = [];
  for (const step of steps) {
    if (step.unlessIgnored && changes.get(step.name) === "!!") continue;
    const writes = step.changes.some(({ area }) => area === "repository");
    const removes = step.changes.some(({ area, after }) => area === "repository" && !after);
    const submodule = submoduleOf(places.repository, step.name);
    // What git lists is this repository's: the files of a folder that has become a submodule.
    if (submodule !== undefined && !changes.has(step.name)) {
      const hints = [`commit it there: dotmgr -V -C ${shellWord(submodule)} commit -a`];
      if (writes) report.warn(new Problem("lies in a submodule, so it was not committed", { file: step.shown, hints }));
    } else if (!writes && changes.has(step.name) && (await awaitsEncryption(run, step.name)))
      report.fail(plainTextRefused(step.name).in(step.shown));
    else if (
      options.dryRun && writes
        ? !(removes && /^[?!A]/.test(changes.get(step.name) ?? ""))
        : changes.has(step.name) && changes.get(step.name) !== "AD"
    )
      candidates.push(step.name);
  }
  const names = await withoutSecrets(run, [...new Set(candidates)], changes);
  if (names.length === 0) return;
  requireBranch(places.repository);
  const subject = message || `${verb} ${names.length <= 3 ? names.join(", ") : counted(names.length, "file")}`;
  const next = `the change is in the repository's work tree; commit it with dotmgr ${verb === "Remove" ? "-V commit -a" : "-Gc"}`;
  const committed = new Set(names);
  const files = (): string[] => steps.filter(({ name }) => committed.has(name)).map(({ shown }) => shown);
  await fire(run, "before-commit", files);
  if (!options.dryRun) {
    await warnOfWithheld(run);
    if (!(await commit(places.repository, names, subject, changes, next))) return;
    setAllowedFiles(
      places,
      allowedFiles(places).filter((name) => !committed.has(name)),
    );
  }
  report.result(`${options.dryRun ? "would commit" : "committed"}: ${subject.split("\n")[0]}`);
  await fire(run, "after-commit", files).catch(goOn(run));
}

/** Whether the work tree holds plain text, though a block of files.conf has the file encrypted. */
async function awaitsEncryption(run: Run, name: string): Promise<boolean> {
  const file = `${run.places.repository}/${name}`;
  if (!(await isEncryptedInABlock(run, name)) || !statOf(file)?.isFile()) return false;
  return !isCipher(foundAt(file)?.content);
}

/** What was put into the repository by hand, or by `edit`, has not passed the guard. */
async function withoutSecrets(
  run: Run,
  names: readonly string[],
  changes: ReadonlyMap<string, string>,
): Promise<string[]> {
  if (names.length === 0) return [];
  const { places, options, report } = run;
  const { repository } = places;
  const snapshot = takeSnapshot(run);
  const allowed = new Set(allowedFiles(places));
  const filters = await filtersOf(repository, [...names, ...changes.keys()]);
  let lostCipher: string | undefined;
  for (const [name, status] of changes)
    if (status.includes("D") && (await wasStoredThroughGitCrypt(repository, name))) lostCipher = name;
  const lacksRule = (name: string): boolean => gitCryptOf(filters.get(name)) === "none" && !allowed.has(name);
  const awaitsSuccessor =
    !options.allowSecret &&
    [...changes].some(([name, status]) => /^[?A]/.test(status) && isDeployable(name) && lacksRule(name));
  let head: Tree | undefined;
  const sound: string[] = [];
  for (const name of names) {
    const file = `${repository}/${name}`;
    // Its deletion waits for the file that may be its successor, or the next run could not tell.
    if (name === lostCipher && awaitsSuccessor) continue;
    const gitCrypt = gitCryptOf(filters.get(name));
    const isCleared = gitCrypt === "encrypts" || (gitCrypt === "none" && (options.allowSecret || allowed.has(name)));
    const now = isCleared || statOf(file)?.isDirectory() ? undefined : foundAt(file)?.content;
    if (gitCrypt === "locked" && (now?.kind === "large" || (now?.kind === "file" && !isGitCryptCipher(now.bytes)))) {
      const hints = ["unlock it: dotmgr -V crypt unlock"];
      report.fail(
        new Problem("is meant for git-crypt, which is locked here, so it was not committed", { file, hints }),
      );
      continue;
    }
    const isNew = /^[?!A]/.test(changes.get(name) ?? "?");
    if (now && gitCrypt === "none" && (isNew ? lostCipher : await wasStoredThroughGitCrypt(repository, name))) {
      const hints = ["give it filter=git-crypt in .gitattributes", "or commit it as plain text with --allow-secret"];
      const cause = isNew ? `may be ${lostCipher} renamed, which git-crypt encrypted` : "was encrypted by git-crypt";
      report.fail(new Problem(`${cause}, but has no rule for that, so it was not committed`, { file, hints }));
      continue;
    }
    const paths = [name, recordedTarget(snapshot, name)];
    let finding = isCipher(now) ? undefined : secretIn(places, undefined, now, ...paths);
    if (finding && !isNew) {
      head ??= await treeOf(repository, "HEAD");
      const [before] = await readBlobs(repository, [head.get(name) ?? []].flat());
      finding = secretIn(places, before?.content, now, ...paths);
    }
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

const PUSH_ATTEMPTS = 3;

/** Rebases onto the remote, unless the caller `justPulled`, and pushes. `pulled` runs whenever commits have arrived. */
export async function pushChanges(
  run: Run,
  pulled: () => Promise<unknown> | undefined,
  justPulled = false,
): Promise<void> {
  const { places, options, report } = run;
  const { repository } = places;
  const { remote } = await findUpstream(repository);
  if (options.dryRun) return report.result(`would ${justPulled ? "" : "pull from and "}push to ${remote}`);
  for (let attempt = 0; attempt < PUSH_ATTEMPTS; attempt++) {
    if ((!justPulled || attempt > 0) && (await pull(run)).behind > 0) await pulled();
    const upstream = await findUpstream(repository);
    if ((await distanceTo(repository, upstream)).ahead === 0) return;
    let outgoing: string[] | undefined;
    const files = async (): Promise<string[]> =>
      (outgoing ??= (await unpushedNames(repository, upstream)).map((name) => `${places.home}/${name}`));
    // After the push, git no longer knows what it was about.
    if (hasHooks(run, "after-push")) await files();
    await fire(run, "before-push", files);
    const head = (await git(repository, ["rev-parse", "--verify", "HEAD"])).trim();
    // git-lfs's own hook is missing wherever core.hooksPath leads elsewhere.
    const unsent = await transferLargeFiles(repository, "push", remote, head, online(run));
    if (unsent) throw unsent.in("", "your commits are kept; push them later with dotmgr -Gs");
    if ((await push(repository, upstream, head, online(run))) === "overtaken") continue;
    report.result(`pushed to ${remote}`);
    return fire(run, "after-push", files).catch(goOn(run));
  }
  throw new Problem(`could not push: ${remote} kept moving`, {
    hints: ["your commits are kept; push them with dotmgr -Gs"],
  });
}

export async function publish(run: Run, verb: string, steps: readonly Handled[], how: Publishing): Promise<void> {
  await commitFiles(run, verb, steps, await uncommitted(run.places.repository), how.message);
  if (how.sync) await pushChanges(run, () => void run.report.result("to apply what was pulled: dotmgr -Sl"));
}
