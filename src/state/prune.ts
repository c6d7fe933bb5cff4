import { discard, writePrivate } from "../disk/write.ts";
import { runOf } from "./blobs.ts";
import { horizonPath, numbersIn, readHorizon } from "./history.ts";
import { refsOf, unpackRecords } from "./records.ts";
import type { State } from "./state.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const KEPT_DAYS = 90;
const KEPT_RUNS = 200;

/** Drops the runs, with their backups, that are both old and not among the newest. It never looks at `originals`. */
export function prune(state: State, now = Date.now()): void {
  const runs = numbersIn(`${state.folder}/runs`);
  const horizon = Math.min(now - KEPT_DAYS * DAY_MS, runs.at(-KEPT_RUNS) ?? 0);
  // Finding what is still needed reads every journal, so it waits until a day's worth has expired.
  if (horizon - readHorizon(state) < DAY_MS) return;

  const needed = new Set(state.records.all().flatMap(refsOf).map(runOf));
  for (const run of runs.filter((each) => each >= horizon)) {
    const journal = state.journalOf(run);
    if (!journal) continue;
    const changed = journal.steps.flatMap(({ changes }) =>
      changes.flatMap(({ before, after }) => [before?.ref ?? "", after?.ref ?? ""]),
    );
    for (const ref of changed.concat(unpackRecords(journal.before).flatMap(refsOf))) needed.add(runOf(ref));
  }
  writePrivate(horizonPath(state), String(horizon));
  for (const folder of ["runs", "backups", "undone"]) {
    for (const run of numbersIn(`${state.folder}/${folder}`)) {
      if (run < horizon && !(folder === "runs" && needed.has(run))) discard(`${state.folder}/${folder}/${run}`);
    }
  }
}
