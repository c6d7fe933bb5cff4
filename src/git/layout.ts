import { resolve } from "node:path";
import { bytesAt, statOf } from "../disk/read.ts";

/** The repository's git folder, found without starting git: the save hook can't afford that. */
export function gitFolder(repository: string): string | undefined {
  const path = `${repository}/.git`;
  const stats = statOf(path);
  if (!stats?.isFile()) return stats && path;
  const named = /^gitdir: (.*)$/m.exec(bytesAt(path)?.toString() ?? "")?.[1];
  return named === undefined ? undefined : resolve(repository, named);
}

export function rebaseInProgress(repository: string): boolean {
  const folder = gitFolder(repository);
  return folder !== undefined && (statOf(`${folder}/rebase-merge`) ?? statOf(`${folder}/rebase-apply`)) !== undefined;
}
