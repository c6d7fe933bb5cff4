import type { Stats } from "node:fs";
import { textAt } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import { pretty } from "../files/paths.ts";
import type { Places } from "../host/places.ts";

/** What this machine knows of its followed folders. Paths are absolute. */
export interface Following {
  /** For each folder that it has begun to follow, what tells it from another one at that path. */
  roots: [path: string, identity: string][];
  /** What it had in them by then. The identity finds a file again under another name. */
  had: [path: string, identity: string][];
  /** Files that came in a crowd, or while their folder was held. */
  crowd: string[];
  /** What a rule or a .gitignore keeps out. Should that end, or they be renamed, these count as files that it had. */
  spared: [path: string, identity: string][];
  /** Subfolders that are another disk. */
  mounts: string[];
  /** The held files that the user has heard of. */
  told: string[];
}

const NOTHING: Following = { roots: [], had: [], crowd: [], spared: [], mounts: [], told: [] };

/** A damaged file counts as none, which holds every file that is not managed yet. */
export function readFollowing({ state, home }: Places): Following {
  const text = textAt(`${state}/following.json`);
  const expanded = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(expanded);
    return typeof value === "string" && value.startsWith("~/") ? home + value.slice(1).replace(/^\/$/, "") : value;
  };
  try {
    const entries = Object.entries(text === undefined ? NOTHING : JSON.parse(text));
    const stored = Object.fromEntries(entries.map(([key, value]) => [key, expanded(value)])) as unknown as Following;
    return Object.keys(NOTHING).every((key) => Array.isArray(stored[key as keyof Following])) ? stored : NOTHING;
  } catch {
    return NOTHING;
  }
}

export function writeFollowing(places: Places, following: Following): void {
  const spelled = (value: Following): string =>
    JSON.stringify(value, (_, each: unknown) => (typeof each === "string" ? pretty(each, places.home) : each));
  const [path, text] = [`${places.state}/following.json`, spelled(following)];
  if (text !== (textAt(path) ?? spelled(NOTHING))) writePrivate(path, text, true);
}

/** Inode numbers are reused at once, so the time of birth goes with them. */
export function identityOf(stats: Stats): string {
  return `${stats.ino}:${Math.floor(stats.birthtimeMs)}`;
}
