import { commitAll } from "../operations/commit-all.ts";
import { exchange, share } from "../operations/sync.ts";
import type { Handled } from "../plan/step.ts";
import { asProblem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import type { Run, Watching } from "../repository/run.ts";
import { newGroup } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import type { Publishing } from "../sharing/commit.ts";
import { Chore } from "./chore.ts";
import { Turns } from "./turns.ts";
import { Watcher } from "./watcher.ts";

/** Long enough for a save by rename to finish. */
const SAVE_QUIET_MS = 150;
/** Saves this close together share a commit. */
const COMMIT_QUIET_MS = 2000;
class NothingToWatch extends Error {}

/** Exchanges after every change, and publishes as `how` says, until a signal comes. */
export async function keepInStep(run: Run, how: Publishing): Promise<void> {
  const { places, report } = run;
  const stopping = new AbortController();
  const stop = stopping.signal;
  const stopped = new Promise((done) => stop.addEventListener("abort", done));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stopping.abort());

  let managing = false;
  const manages = (): boolean => takeSnapshot(run).state.records.all().length > 0;
  /** After `eject` or a bare -D, more work would link everything again. */
  const requireFiles = (): void => {
    if (!managing || manages()) return;
    if (!stop.aborted) report.result("dotmgr no longer manages any file here, so watch stops");
    stopping.abort();
    throw new NothingToWatch();
  };
  const turns = new Turns();
  const watching: Watching = { stop, aside: (wait) => turns.aside(wait), resume: requireFiles };
  const locked = (own: Run, work: (run: Run) => Promise<Handled[]>): Promise<Handled[]> =>
    turns
      .take(() =>
        exclusively(own, async () => {
          requireFiles();
          const done = await work(own);
          managing ||= manages();
          return done;
        }),
      )
      .catch((error: unknown) => {
        if (error instanceof NothingToWatch) return [];
        throw error;
      });

  let due = true;
  const round = async (work: (run: Run) => Promise<Handled[]>): Promise<void> => {
    report.restart();
    // A save must not open the vault.
    const own = { ...run, secrets: "reuse" as const, ...newGroup(places, report), watching };
    // A save between reading a folder and watching it would go unseen, so a new folder calls for another look.
    if (watcher.follow(await locked(own, work))) {
      due = true;
      exchanging.schedule(SAVE_QUIET_MS);
    }
  };
  const publishing = new Chore(run, stop, () =>
    round(async (own) => {
      await commitAll(own, how.message);
      return how.sync ? share(own) : [];
    }),
  );
  const exchanging: Chore = new Chore(run, stop, async () => {
    if (!watcher.takeNews() && !due) return;
    due = false;
    await round(exchange).catch((error: unknown) => {
      due = true;
      throw error;
    });
    if (how.commit) publishing.schedule(COMMIT_QUIET_MS);
  });
  const watcher = new Watcher(run, () => exchanging.schedule(SAVE_QUIET_MS));

  await watcher.ready();
  await exchanging.start();
  report.result("watching for changes; Ctrl-C stops");
  await stopped;
  for (const chore of [exchanging, publishing]) await chore.finish();
  await watcher.close();
  // A save just before the signal is still recorded.
  const last = { ...run, watching };
  if (watcher.takeNews()) await locked(last, exchange).catch((error: unknown) => report.warn(asProblem(error)));
}
