import { closeSync, fsyncSync, openSync, writevSync } from "node:fs";
import { readRange, statOf } from "../disk/read.ts";
import { discard, writeAll } from "../disk/write.ts";
import type { Places } from "../host/places.ts";
import type { Area } from "../plan/step.ts";
import type { Ref } from "./blobs.ts";
import type { PackedRecords } from "./records.ts";

export interface StoredFile {
  ref: Ref;
  mode: number;
}

export interface JournalChange {
  area: Area;
  path: string;
  before?: StoredFile | undefined;
  after?: StoredFile | undefined;
  backup?: string | undefined;
  unseen?: true | undefined;
}

interface JournalStep {
  name: string;
  changes: JournalChange[];
  /** Whether the step replaces or drops the file's record. */
  remembers: boolean;
}

/** What a run is about to do, written before it does any of it. */
export interface Journal {
  steps: JournalStep[];
  before: PackedRecords;
  after: PackedRecords;
  /** The folders that the run makes, parents first. */
  folders: string[];
}

/** Stands for a new link from a file's usual place in home to its stage file. */
export const USUAL_LINK = "link";

/** A first run has tens of thousands of changes, so what follows from the name and the places is left out. */
export interface StoredJournal extends Omit<Journal, "steps"> {
  steps: (Omit<JournalStep, "changes"> & {
    changes: (typeof USUAL_LINK | (Omit<JournalChange, "path"> & { path?: string | undefined }))[];
  })[];
}

export interface RunSummary {
  /** The same for all runs of one command. */
  group: string;
  command: string;
  isUndo?: true | undefined;
  pid: number;
  /** How many files the run changes on disk. */
  files: number;
}

/** A run's file is its blobs, the journal, the summary, and then the byte lengths of the last two. */
const LENGTH_DIGITS = 12;
const BATCH = 512;

export function writeRun(path: string, blobs: readonly Buffer[], journal: StoredJournal, summary: RunSummary): void {
  const parts = [journal, summary].map((part) => Buffer.from(JSON.stringify(part)));
  const lengths = Buffer.from(parts.map(({ length }) => String(length).padStart(LENGTH_DIGITS, "0")).join(""));
  const buffers = [...blobs, ...parts, lengths];
  const fd = openSync(path, "wx", 0o600);
  try {
    for (let at = 0; at < buffers.length; at += BATCH) {
      const batch = buffers.slice(at, at + BATCH);
      const written = writevSync(fd, batch);
      if (written < batch.reduce((sum, { length }) => sum + length, 0))
        writeAll(fd, Buffer.concat(batch).subarray(written));
    }
    fsyncSync(fd);
  } catch (error) {
    discard(path);
    throw error;
  } finally {
    closeSync(fd);
  }
}

function readPart(path: string, part: "journal" | "summary"): unknown {
  const end = (statOf(path)?.size ?? 0) - 2 * LENGTH_DIGITS;
  const lengths = end > 0 ? readRange(path, end, 2 * LENGTH_DIGITS)?.toString() : undefined;
  if (lengths === undefined || !/^\d+$/.test(lengths)) return undefined;
  const [journal, summary] = [Number(lengths.slice(0, LENGTH_DIGITS)), Number(lengths.slice(LENGTH_DIGITS))];
  if (journal + summary > end) return undefined;
  const bytes =
    part === "journal" ? readRange(path, end - summary - journal, journal) : readRange(path, end - summary, summary);
  try {
    return JSON.parse(bytes?.toString() ?? "");
  } catch {
    return undefined;
  }
}

/** Undefined for a run that was cut short while it wrote its file, and so changed nothing. */
export function readJournal(path: string, places: Places): Journal | undefined {
  const stored = readPart(path, "journal") as StoredJournal | undefined;
  const steps = stored?.steps.map(({ name, remembers, changes }) => ({
    name,
    remembers,
    changes: changes.map((each): JournalChange => {
      const change =
        each === USUAL_LINK
          ? { area: "home" as const, path: undefined, after: { ref: `link:${places.stage}/${name}`, mode: 0o777 } }
          : each;
      return { ...change, path: change.path ?? `${places[change.area]}/${name}` };
    }),
  }));
  return stored && steps && { ...stored, steps };
}

export function readSummary(path: string): RunSummary | undefined {
  return readPart(path, "summary") as RunSummary | undefined;
}
