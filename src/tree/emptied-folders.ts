import { folderAt, statOf } from "../disk/read.ts";
import { nameIn } from "../files/paths.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { foldersHolding } from "./folder-modes.ts";

/** Takes away the folders of home that hold nothing once these steps are done, as far as `mayGo` allows. */
export function planEmptiedFolders(
  { places, folderCache }: Snapshot,
  steps: readonly Step[],
  mayGo: (folder: string) => boolean,
): Step[] {
  const changes = steps.flatMap((step) => step.changes).filter(({ area }) => area === "home");
  const filled = foldersHolding(changes.flatMap(({ path, after }) => (after ? path : [])));
  const left = [...foldersHolding(changes.flatMap(({ path, after, made }) => (after || made ? [] : path)))];
  return left
    .filter((folder) => nameIn(places.home, folder) && !filled.has(folder) && mayGo(folder))
    .filter((folder) => statOf(folder)?.isDirectory() && !folderCache.stat(folder))
    .sort((a, b) => b.length - a.length)
    .map((path) => plainStep(path, [{ area: "home", path, before: folderAt(path), after: undefined }]));
}
