import { foundAt } from "../disk/read.ts";
import { sameVersion, type Version } from "../plan/content.ts";
import type { Clash, Verdict } from "../plan/resolve.ts";
import { readBlobs } from "./history.ts";
import type { Upstream } from "./remote.ts";
import { gitAnswer, gitList } from "./run.ts";
import type { Arbiter } from "./unmerged.ts";

/** Undefined if the commit has no such file, or only one too large to read. */
export async function versionAt(
  repository: string,
  commit: string | undefined,
  name: string,
): Promise<Version | undefined> {
  const [entry = ""] =
    commit === undefined ? [] : await gitList(repository, ["ls-tree", "-z", commit, "--", `:(literal)${name}`]);
  const [, mode, id] = /^(\d+) blob (\w+)/.exec(entry) ?? [];
  return mode && id ? (await readBlobs(repository, [{ mode, id }]))[0] : undefined;
}

/**
 * A rebase meets a conflict at the first commit that caused it, though later ones may have settled it. This
 * decides each file once, between the two branches' tips, and gives that answer whenever the file comes up.
 */
export function atTips(repository: string, head: string, { tracking }: Upstream, arbiter: Arbiter): Arbiter {
  const verdicts = new Map<string, Verdict | undefined>();
  return async (clash) => {
    const { name } = clash;
    if (verdicts.has(name)) return verdicts.get(name);
    const fork = await gitAnswer(repository, ["merge-base", head, tracking]);
    const [base, mine, theirs] = await Promise.all(
      [fork, head, tracking].map((commit) => versionAt(repository, commit, name)),
    );
    if (!mine || !theirs) return arbiter(clash);
    const tips = { name, base, mine, theirs };
    const verdict = await arbiter(tips);
    verdicts.set(name, typeof verdict === "string" ? tips[verdict] : verdict);
    return verdicts.get(name);
  };
}

/** The files that both the work tree and the remote, as last fetched, have changed in different ways. */
export async function changedOnBothSides(repository: string, { tracking }: Upstream): Promise<Clash[]> {
  const fork = await gitAnswer(repository, ["merge-base", "HEAD", tracking]);
  if (fork === undefined) return [];
  const changed = (...commits: string[]): Promise<string[]> =>
    gitList(repository, ["diff", "--name-only", "--no-renames", "--ignore-submodules", "-z", fork, ...commits, "--"]);
  const here = new Set(await changed());
  const clashes: Clash[] = [];
  for (const name of here.size > 0 ? (await changed(tracking)).filter((each) => here.has(each)) : []) {
    const [base, theirs] = await Promise.all([fork, tracking].map((commit) => versionAt(repository, commit, name)));
    const mine = foundAt(`${repository}/${name}`);
    if (!sameVersion(mine, theirs)) clashes.push({ name, base, mine, theirs });
  }
  return clashes;
}
