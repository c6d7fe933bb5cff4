import { statOf } from "../disk/read.ts";
import { foldersAbove } from "../files/paths.ts";
import { Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";
import type { Snapshot } from "./snapshot.ts";

/**
 * Whether a file is new in the repository, and its place on the stage is still taken by the file or folder that it
 * replaces. -S clears that, and until then -G has nothing to record.
 */
export function awaitsItsPlace({ places, state }: Snapshot, name: string): boolean {
  if (state.records.get(name)) return false;
  const isOnStage = (folder: string): boolean => statOf(`${places.stage}/${folder}`)?.isDirectory() === false;
  return statOf(`${places.stage}/${name}`)?.isDirectory() === true || [...foldersAbove([name])].some(isOnStage);
}

/** For a deployed file whose place in home the user has given to a folder. */
export function becameFolder(name: string, file: string): Problem {
  const path = pathArgument(name);
  const hints = [
    `manage the folder instead: dotmgr -Dr ${path} && dotmgr -A ${path}`,
    "or move it away, to get the file back",
  ];
  return new Problem("a folder is in the way", { file, hints });
}
