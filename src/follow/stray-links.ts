import { basename, dirname } from "node:path";
import { foundAt, statOf } from "../disk/read.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import type { Run } from "../repository/run.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { stagedBehind } from "./pairing.ts";
import type { NewFile } from "./walk.ts";
import { readable } from "./walk.ts";

/** A link to the stage that is not at its file's own place, as `cp -r` or a swap of two names leaves it. */
export interface Stray {
  name: string;
  path: string;
  /** The file that it shows. */
  from: string;
}

/** Those of these files that are such links. systemctl makes them on purpose. */
export function straysAmong(snapshot: Snapshot, files: readonly NewFile[]): Stray[] {
  return files.flatMap(({ name, path }) => {
    const from = /\.(wants|requires|upholds)\/[^/]+$/.test(path) ? undefined : stagedBehind(snapshot, path);
    return from !== undefined && from !== name && statOf(`${snapshot.places.stage}/${from}`)
      ? { name, path, from }
      : [];
  });
}

/** Gives a link the text that it shows, so that it no longer changes with the stage. */
export function planOwnText({ places }: Run, { path, from }: Pick<Stray, "path" | "from">): Step {
  const after = foundAt(`${places.stage}/${from}`);
  return plainStep(path, after ? [{ area: "home", path, before: foundAt(path), after, durable: true }] : []);
}

/** The search gives up after this many entries. */
const MOST_ENTRIES = 20_000;

/**
 * A file that is put aside, as `init.lua.bak` or in `nvim.bak`, is still a link to the stage. When its stage file goes
 * or is rewritten, such a link gets the text itself. `places` are searched, with all below them.
 */
export function planStrandedLinks(snapshot: Snapshot, going: readonly string[], places: readonly string[]): Step[] {
  const names = new Set(going);
  let budget = MOST_ENTRIES;
  const visit = (path: string): Step[] => {
    if (budget-- < 0 || /\/(node_modules|\.git)$/.test(path)) return [];
    const from = stagedBehind(snapshot, path);
    if (from !== undefined && names.has(from)) return [planOwnText(snapshot, { path, from })];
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
