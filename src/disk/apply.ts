import { symlinkSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { nameIn, type Places } from "../host/places.ts";
import type { Signature } from "../plan/content.ts";
import type { Change, Memory, Step, Written } from "../plan/step.ts";
import { asProblem, Problem, within } from "../problem.ts";
import { backupPath, writeBackup } from "./backup.ts";
import { Changer } from "./change.ts";
import { type JournalStep, type RunSummary, type StoredFile, writeRun } from "./journal.ts";
import { signatureOf, statOf } from "./read.ts";
import { type FileRecord, packRecords } from "./records.ts";
import { unfinishedMarker } from "./recover.ts";
import type { State } from "./state.ts";
import { discard, makeFolder, PRIVATE_FOLDER } from "./write.ts";

export interface Outcome {
  step: Step;
  backups: string[];
  failure?: Problem;
}

export interface Circumstances {
  summary: Omit<RunSummary, "pid" | "files">;
  /** When the plan began to read. */
  readAt: number;
  progress(step: number): void;
}

/** File times come from a clock that may lag by a tick; what is older than this can't share a time with a later edit. */
const TICK_MS = 15;
const COARSE_TICK_MS = 2000;
/** Signatures alone are saved only when this many are stale: a run with nothing to do should write nothing. */
const WORTH_SAVING = 100;

/**
 * Carries out a plan: first the journal, with all that the run replaces, durably; then the changes; then the
 * records. A step that fails leaves its record as it was and stops no other.
 */
export function apply(
  state: State,
  places: Places,
  steps: readonly Step[],
  { summary, readAt, progress }: Circumstances,
): Outcome[] {
  let run = Date.now() - TICK_MS;
  while (statOf(state.runPath(run))) run++;
  const records = steps.map(({ name, memory }) =>
    typeof memory === "object" ? state.recordOf(name, memory, run) : undefined,
  );
  const works = steps.map(
    (step, at) => step.changes.length > 0 || changesRecord(step, state.records.get(step.name), records[at]),
  );
  const journaled = works.includes(true);
  if (!journaled && records.filter(Boolean).length < WORTH_SAVING) return steps.map((step) => ({ step, backups: [] }));

  if (journaled) {
    const working = steps.filter((_, at) => works[at]);
    const after = records.filter((record, at): record is FileRecord => record !== undefined && works[at] === true);
    within(places.state, () => begin(state, places, run, working, after, summary));
  }

  const changer = new Changer(places, run);
  const stuck: string[] = [];
  const outcomes = steps.map((step, at): Outcome => {
    const outcome: Outcome = { step, backups: [] };
    const record = records[at];
    let made = 0;
    progress(at);
    try {
      for (const change of step.changes) {
        if (stuck.some((path) => nameIn(path, change.path) !== undefined))
          throw new Problem("what is in its way could not be removed");
        const backup = backupPath(change, places, run);
        if (backup && change.before) writeBackup(backup, change.before, places.state);
        changer.make(change);
        if (backup && change.backup) outcome.backups.push(backup);
        made++;
      }
      if (record && typeof step.memory === "object") record.inStep = signatures(step.memory, step.changes, readAt, run);
      if (step.memory !== "keep") state.records.set(step.name, record);
    } catch (error) {
      stuck.push(...step.changes.filter(({ after }) => !after).map(({ path }) => path));
      outcome.failure = asProblem(error, step.shown);
      // If only the first link is missing, the stage file is written, and the record must say from what.
      const { area, before, backup } = step.changes[made] ?? {};
      if (record && area === "home" && (!before || backup === "original"))
        state.records.set(step.name, { ...record, placed: false });
    }
    return outcome;
  });

  within(places.state, () => {
    state.records.save();
    if (journaled) unlinkSync(unfinishedMarker(state));
  });
  return outcomes;
}

function changesRecord({ memory }: Step, old: FileRecord | undefined, next: FileRecord | undefined): boolean {
  if (memory === "keep") return false;
  if (!old || !next) return old !== next;
  const gist = (record: FileRecord): string => JSON.stringify({ ...record, inStep: undefined });
  return gist(old) !== gist(next);
}

function begin(
  state: State,
  places: Places,
  run: number,
  steps: Step[],
  after: FileRecord[],
  summary: Omit<RunSummary, "pid" | "files">,
): void {
  const stored = (file: Written | undefined): StoredFile | undefined =>
    file && { ref: state.blobs.store(file.content, run), mode: file.mode };
  const entries = steps.map(
    ({ name, changes, memory }): JournalStep => ({
      name,
      remembers: memory !== "keep",
      changes: changes.map((change) => {
        const { area, path } = change;
        return {
          area,
          path,
          before: stored(change.before),
          after: stored(change.after),
          backup: backupPath(change, places, run),
        };
      }),
    }),
  );
  const before = steps.flatMap(({ name }) => state.records.get(name) ?? []);
  const journal = {
    steps: entries,
    before: packRecords(before),
    after: packRecords(after),
    folders: missingFolders(steps),
  };
  const files = steps.filter(({ changes }) => changes.length > 0).length;

  state.declareFormat();
  makeFolder(dirname(state.runPath(run)), PRIVATE_FOLDER);
  // The marker comes first so that the sync of the run's file covers it; a marker without a journal is ignored.
  symlinkSync(String(run), unfinishedMarker(state));
  try {
    writeRun(state.runPath(run), state.blobs.takePending(), journal, { ...summary, pid: process.pid, files });
  } catch (error) {
    discard(unfinishedMarker(state));
    throw error;
  }
}

function missingFolders(steps: readonly Step[]): string[] {
  const seen = new Set<string>();
  const missing: string[] = [];
  const visit = (folder: string): void => {
    if (seen.has(folder)) return;
    seen.add(folder);
    if (statOf(folder)) return;
    visit(dirname(folder));
    missing.push(folder);
  };
  for (const { changes } of steps)
    for (const { area, path, before } of changes) if (area === "home" && !before) visit(dirname(path));
  return missing;
}

/** A signature counts only if no edit could follow it within one tick of the file system's clock. */
function signatures({ inStep }: Memory, changes: readonly Change[], readAt: number, run: number): FileRecord["inStep"] {
  if (!inStep) return undefined;
  const result: NonNullable<FileRecord["inStep"]> = { key: inStep.key };
  for (const area of ["repository", "stage", "home"] as const) {
    const written = changes.find((change) => change.area === area);
    if (written && area === "home" && written.after?.content.kind === "link") continue;
    const stats = written && statOf(written.path);
    const signature: Signature | undefined = stats ? signatureOf(stats) : inStep.signatures[area];
    if (!signature) continue;
    const coarse = signature[2] % 1000 === 0;
    const stamped = stats?.isSymbolicLink() || Math.round(signature[3]) === run;
    const settled = written ? stamped && !coarse : signature[2] < readAt - (coarse ? COARSE_TICK_MS : TICK_MS);
    if (!settled) return undefined;
    result[area] = signature;
  }
  return result;
}

/** Saves what recovery or damage changed in the records, and only then clears the traces. */
export function tidy(state: State, leftovers: readonly string[]): void {
  if (!state.unsaved && leftovers.length === 0) return;
  within(state.folder, () => {
    state.declareFormat();
    state.records.save();
  });
  leftovers.forEach(discard);
}
