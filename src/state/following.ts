import type { Stats } from "node:fs";
import { textAt } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import { expand, pretty } from "../files/paths.ts";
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
  const expanded = (_: string, value: unknown): unknown =>
    typeof value === "string" && value.startsWith("~/") ? expand(value, home) : value;
  try {
    const stored: Following = text === undefined ? NOTHING : JSON.parse(text, expanded);
    return Object.keys(NOTHING).every((key) => Array.isArray(stored[key as keyof Following])) ? stored : NOTHING;
  } catch {
    return NOTHING;
  }
}

export function writeFollowing(places: Places, following: Following): void {
  const spelled = (value: Following): string =>
    JSON.stringify(value, (_, each: unknown) => (typeof each === "string" ? pretty(each, places.home) : each));
  if (spelled(following) !== spelled(readFollowing(places)))
    writePrivate(`${places.state}/following.json`, spelled(following), true);
}

/** Inode numbers are reused at once, so the time of birth goes with them. */
export function identityOf(stats: Stats): string {
  return `${stats.ino}:${Math.floor(stats.birthtimeMs)}`;
}
