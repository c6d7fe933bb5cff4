import { writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { statOf } from "../disk/read.ts";
import { discard, makeFolder, PRIVATE_FOLDER } from "../disk/write.ts";
import type { Written } from "../files/content.ts";
import { folderOf, nameIn } from "../files/paths.ts";
import type { Step } from "../plan/step.ts";
import { type RunSummary, type StoredFile, type StoredJournal, USUAL_LINK, writeRun } from "../state/journal.ts";
import { type FileRecord, packRecords } from "../state/records.ts";
import { unfinishedMarker } from "../state/recover.ts";
import type { State } from "../state/state.ts";
import { backupPath } from "./backup.ts";

/** Makes a run's journal durable, with all that the run replaces. Nothing has been changed if this throws. */
export function begin(
  state: State,
  run: number,
  steps: Step[],
  after: FileRecord[],
  summary: Omit<RunSummary, "pid" | "files">,
): void {
  const { places } = state;
  const stored = (file: Written | undefined): StoredFile | undefined =>
    file && { ref: state.blobs.store(file.content, run), mode: file.mode };
  const journal: StoredJournal = {
    steps: steps.map(({ name, changes, memory }) => ({
      name,
      remembers: memory !== "keep",
      changes: changes.map((change) => {
        const { area, path, before, after: made } = change;
        const usual = nameIn(places[area], path) === name;
        if (
          usual &&
          area === "home" &&
          !before &&
          made?.content.kind === "link" &&
          nameIn(places.stage, made.content.target) === name
        )
          return USUAL_LINK;
        const backup = backupPath(change, places, run);
        return {
          area,
          path: usual ? undefined : path,
          before: stored(before),
          after: stored(made),
          backup,
          unseen: change.unseen || undefined,
        };
      }),
    })),
    before: packRecords(steps.flatMap(({ name }) => state.records.get(name) ?? [])),
    after: packRecords(after),
    folders: missingFolders(steps),
  };
  const files = steps.filter(({ changes }) => changes.length > 0).length;

  state.declareFormat();
  makeFolder(dirname(state.runPath(run)), PRIVATE_FOLDER);
  // The marker comes first so that the sync of the run's file covers it; a marker without a journal is ignored.
  writeFileSync(unfinishedMarker(state), String(run), { mode: 0o600 });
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
    for (const { area, path, before } of changes) if (area === "home" && !before) visit(folderOf(path));
  return missing;
}
