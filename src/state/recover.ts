import { dirname } from "node:path";
import { bytesAt, foundAt } from "../disk/read.ts";
import { temporaryName } from "../disk/write.ts";
import { type Content, sameContent } from "../files/content.ts";
import { distance } from "../text/hunks.ts";
import { splitLines } from "../text/lines.ts";
import { type JournalChange, readJournal, readSummary } from "./journal.ts";
import { unpackRecords } from "./records.ts";
import type { State } from "./state.ts";

/** Holds a run's number, present from the run's first write until its records are saved. */
export function unfinishedMarker(state: State): string {
  return `${state.folder}/unfinished`;
}

/**
 * Brings the records, in memory, up to what a killed run got done. Without this, a file that it specialized
 * under new tags would look edited. Returns what the run left lying around, to be removed once they are saved.
 */
export function recover(state: State): string[] {
  const marker = unfinishedMarker(state);
  const number = bytesAt(marker);
  if (!number) return [];
  const path = state.runPath(Number(number.toString()));
  const [journal, summary] = [readJournal(path, state.places), readSummary(path)];
  if (!journal || !summary) return [marker];

  const stubs: string[] = [];
  const records = new Map(unpackRecords(journal.after).map((record) => [record.name, record]));
  for (const { name, changes, remembers } of journal.steps) {
    const linked = changes.some((change) => change.area === "home" && wasMade(state, change));
    const stub = linked ? undefined : changes.find((change) => change.unseen && isStub(state, change));
    if (stub) stubs.push(stub.path);
    if (!remembers || stub) continue;
    const record = records.get(name);
    // The record describes the live file. Until a first link is made, that is the stage file.
    const decisive = record
      ? changes.filter(({ area, before, backup }) => area !== "home" || (before && !backup?.includes("/originals/")))
      : changes;
    if (!decisive.every((change) => wasMade(state, change))) continue;
    const linking = changes.some((change) => change.area === "home" && !wasMade(state, change));
    state.records.set(
      name,
      record && { ...record, placed: linking ? state.records.get(name)?.placed === true : record.placed },
    );
  }
  const folders = new Set(journal.steps.flatMap(({ changes }) => changes.map((change) => dirname(change.path))));
  return [...stubs, ...[...folders].map((folder) => `${folder}/${temporaryName(summary.pid)}`), marker];
}

/** If the user has edited the file since, it is taken to come from the version that it is closer to. */
function wasMade(state: State, { path, before, after }: JournalChange): boolean {
  try {
    const now = foundAt(path)?.content;
    const [old, intended] = [before, after].map((stored) => stored && state.blobs.load(stored.ref));
    if (sameContent(now, intended)) return true;
    if (now?.kind !== "file" || intended?.kind !== "file") return false;
    if (old?.kind !== "file") return true;
    const linesOf = ({ bytes }: Content & { kind: "file" }): string[] => splitLines(bytes.toString("latin1"));
    return distance(linesOf(intended), linesOf(now)) < distance(linesOf(old), linesOf(now));
  } catch {
    // The survey of this file will meet the same obstacle, and report it.
    return false;
  }
}

/** A new stage file is written in place, so a kill can leave just its beginning. */
function isStub(state: State, { path, after }: JournalChange): boolean {
  try {
    const [now, intended] = [foundAt(path)?.content, after && state.blobs.load(after.ref)];
    if (now?.kind !== "file" || intended?.kind !== "file" || now.bytes.length >= intended.bytes.length) return false;
    return intended.bytes.subarray(0, now.bytes.length).equals(now.bytes);
  } catch {
    return false;
  }
}
