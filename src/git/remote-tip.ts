import { Problem } from "../problem.ts";
import type { Patience } from "./patience.ts";
import type { Upstream } from "./remote.ts";
import { gitSaid, tryGit } from "./run.ts";

/** The commit that the remote's branch is at, if it has one. Unlike a fetch, asking writes nothing. */
export async function remoteTip(
  repository: string,
  { remote, branch }: Upstream,
  patience: Patience,
): Promise<string | undefined> {
  const ref = `refs/heads/${branch}`;
  const result = await tryGit(repository, ["ls-remote", "--heads", "--", remote, ref], { patience });
  if (!result.ok) throw new Problem(`could not reach ${remote}`, { hints: gitSaid(result) });
  const lines = result.stdout.toString().split("\n");
  return lines.find((line) => line.endsWith(`\t${ref}`))?.split("\t")[0];
}
