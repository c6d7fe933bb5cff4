import { Problem } from "../problem.ts";
import { git, gitAnswer, gitList, gitSaid, requireGit, tryGit } from "./run.ts";

export interface Upstream {
  remote: string;
  /** The branch's name on the remote. */
  branch: string;
  /** The local ref that mirrors it. */
  tracking: string;
  /** Whether the branch has been synced with it before, by git's own settings. */
  configured: boolean;
}

/** Where this branch syncs to: its upstream, else the branch of the same name on `origin` or the only remote. */
export async function findUpstream(repository: string): Promise<Upstream> {
  requireGit(repository);
  const local = (await gitAnswer(repository, ["symbolic-ref", "HEAD"]))?.replace("refs/heads/", "");
  if (local === undefined)
    throw new Problem("the repository is not on a branch", { hints: ["choose one: dotmgr -V switch BRANCH"] });
  const entries = (await gitList(repository, ["config", "--list", "-z"])).map(
    (entry) => entry.split("\n") as [string, string],
  );
  const config = new Map(entries);
  const remotes = [...config.keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  const remote =
    config.get(`branch.${local}.remote`) ??
    (remotes.length === 1 ? remotes[0] : remotes.find((name) => name === "origin"));
  if (remote === undefined)
    throw new Problem("the repository has no remote to sync with", {
      hints: ["add one: dotmgr -V remote add origin URL"],
    });
  const branch = config.get(`branch.${local}.merge`)?.replace("refs/heads/", "") ?? local;
  return {
    remote,
    branch,
    configured: config.has(`branch.${local}.merge`),
    tracking: `refs/remotes/${remote}/${branch}`,
  };
}

export async function fetch(repository: string, { remote }: Upstream): Promise<void> {
  const result = await tryGit(repository, ["fetch", "--verbose", "--prune", "--", remote]);
  if (result.ok) return;
  const hints = [...gitSaid(result), "your commits are kept; run the command again when the remote can be reached"];
  throw new Problem(`could not fetch from ${remote}`, { hints });
}

export interface Distance {
  ahead: number;
  behind: number;
}

export async function distanceTo(repository: string, { tracking }: Upstream): Promise<Distance> {
  const count = (...args: string[]): Promise<string | undefined> =>
    gitAnswer(repository, ["rev-list", "--count", ...args, "--"]);
  // Either side may have no commit yet.
  const both = await count("--left-right", `HEAD...${tracking}`);
  const [ahead, behind] = both?.split("\t") ?? [await count("HEAD"), await count(tracking)];
  return { ahead: Number(ahead ?? 0), behind: Number(behind ?? 0) };
}

export async function push(repository: string, { remote, branch }: Upstream): Promise<"pushed" | "overtaken"> {
  const result = await tryGit(repository, [
    "push",
    "--porcelain",
    "--set-upstream",
    "--",
    remote,
    `HEAD:refs/heads/${branch}`,
  ]);
  if (result.ok) return "pushed";
  const verdict = result.stdout.toString();
  if (/\[rejected\]|failed to update ref|incorrect old value/.test(verdict)) return "overtaken";
  throw new Problem(`could not push to ${remote}`, {
    hints: [
      ...gitSaid(result),
      ...(/\[remote rejected\].*/.exec(verdict) ?? []),
      "your commits are kept; push them later with dotmgr -Gs",
    ],
  });
}

export async function unpushedNames(repository: string, { remote }: Upstream): Promise<string[]> {
  return [
    ...new Set(
      await gitList(repository, [
        "log",
        "--format=",
        "--name-only",
        "--no-renames",
        "-z",
        "HEAD",
        "--not",
        `--remotes=${remote}`,
        "--",
      ]),
    ),
  ];
}

/** Pushing now would quietly undo what somebody did to the remote: renamed its branch, or purged commits from it. */
export async function requireSameHistory(
  repository: string,
  { remote, branch, tracking, configured }: Upstream,
): Promise<void> {
  const fork = await gitAnswer(repository, ["merge-base", "--fork-point", tracking, "HEAD"]);
  if (
    fork !== undefined &&
    (await gitAnswer(repository, ["rev-list", "--count", `${tracking}..${fork}`, "--"])) !== "0"
  ) {
    const hints = [
      "drop them here too: dotmgr -V pull --rebase",
      "or put them back: dotmgr -V pull --no-rebase, then dotmgr -V push",
    ];
    throw new Problem(`${remote} no longer has commits that it once had, so nothing was pulled or pushed`, { hints });
  }
  if (fork !== undefined || !configured) return;
  const refs = (await git(repository, ["for-each-ref", "--format=%(refname)", `refs/remotes/${remote}/`]))
    .split("\n")
    .filter((ref) => ref !== "" && !ref.endsWith("/HEAD"));
  if (refs.length === 0 || refs.includes(tracking)) return;
  const hints = [
    `follow another: dotmgr -V branch --set-upstream-to ${refs[0]?.replace("refs/remotes/", "")}`,
    "or make it: dotmgr -V push",
  ];
  throw new Problem(`${remote} has no branch ${branch}, so nothing was pulled or pushed`, { hints });
}
