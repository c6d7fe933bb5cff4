import { basename, dirname } from "node:path";
import { foundAt, statOf } from "../disk/read.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { stagedBehind } from "./pairing.ts";
import { readable } from "./walk.ts";

/** The search gives up after this many entries. */
const MOST_ENTRIES = 20_000;

/**
 * A file that is put aside, as `init.lua.bak` or in `nvim.bak`, is still a link to the stage. When its stage file goes,
 * such a link gets the text itself. `places` are searched, with all below them.
 */
export function planStrandedLinks(snapshot: Snapshot, deleted: readonly string[], places: readonly string[]): Step[] {
  const names = new Set(deleted);
  let budget = MOST_ENTRIES;
  const visit = (path: string): Step[] => {
    if (budget-- < 0 || /\/(node_modules|\.git)$/.test(path)) return [];
    const name = stagedBehind(snapshot, path);
    const after = name !== undefined && names.has(name) ? foundAt(`${snapshot.places.stage}/${name}`) : undefined;
    if (after) return [plainStep(path, [{ area: "home", path, before: foundAt(path), after, durable: true }])];
    const isFolder = statOf(path)?.isDirectory() && !snapshot.folderCache.folder(path).owner;
    return (isFolder ? (readable(path) ?? []) : []).flatMap((entry) =>
      entry.isFile() ? [] : visit(`${path}/${entry.name}`),
    );
  };
  return [...new Set(places)].flatMap(visit);
}

/** The neighbours of a folder that are named after it. */
export function namesakesOf(folder: string): string[] {
  const [parent, name] = [dirname(folder), basename(folder)];
  return (readable(parent) ?? []).flatMap((entry) =>
    entry.name !== name && entry.name.includes(name) ? `${parent}/${entry.name}` : [],
  );
}
