import { commitAll, exchange, share } from "../operations/sync.ts";
import type { Step } from "../plan/step.ts";
import { asProblem, UsageProblem } from "../problem.ts";
import type { Watching } from "../repository/exclusive.ts";
import { isEditorLitter } from "../repository/listing.ts";
import { ejection } from "../repository/released.ts";
import type { Run } from "../repository/run.ts";
import { exclusively, requireRepository, takeSnapshot } from "../repository/snapshot.ts";
import { Turns } from "../watch/turns.ts";
import { Watcher } from "../watch/watcher.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

/** Long enough for a save by rename to finish. */
const SAVE_QUIET_MS = 150;
/** Saves this close together share a commit. */
const COMMIT_QUIET_MS = 2000;
const RETRY_MS = { first: 2000, longest: 300_000 };

class NothingToWatch extends Error {}

/** One kind of work: debounced, and retried with back-off when it throws. */
class Chore {
  private timer: NodeJS.Timeout | undefined;
  private queue = Promise.resolve();
  private retryMs = RETRY_MS.first;

  constructor(
    private readonly run: Run,
    private readonly stop: AbortSignal,
    private readonly work: () => Promise<void>,
  ) {}

  schedule(delayMs: number): void {
    this.cancel();
    this.timer = setTimeout(() => this.start(), delayMs);
  }

  /** Resolves when this attempt, and those before it, are over. */
  start(): Promise<void> {
    this.queue = this.queue.then(() => (this.stop.aborted ? undefined : this.attempt()));
    return this.queue;
  }

  async finish(): Promise<void> {
    await this.queue;
    this.cancel();
  }

  private cancel(): void {
    clearTimeout(this.timer);
  }

  private async attempt(): Promise<void> {
    try {
      await this.work();
      this.retryMs = RETRY_MS.first;
    } catch (error) {
      if (this.stop.aborted) return;
      this.run.report.warn(asProblem(error).in("", `trying again in ${this.retryMs / 1000} s`));
      this.schedule(this.retryMs);
      this.retryMs = Math.min(this.retryMs * 2, RETRY_MS.longest);
    }
  }
}

export const handle: Handler = async (run, request) => {
  if (run.options.force) throw new UsageProblem("watch never decides a conflict, so it takes no --force");
  requireRepository(run);
  const { report } = run;
  // No failure, or a service manager would start it again and again.
  const ejected = ejection(takeSnapshot(run));
  if (ejected) return void report.answer(`${ejected.message}; ${ejected.hints.join("; ")}`);
  const how = await publishingOf(run, request);
  const options = { link: true, skipNew: isEditorLitter };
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
  const locked = (own: Run, work: (run: Run) => Promise<Step[]>): Promise<Step[]> =>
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
  const round = async (work: (run: Run) => Promise<Step[]>): Promise<void> => {
    report.restart();
    // A save must not open the vault.
    const own = { ...run, secrets: "reuse" as const, group: `${Date.now()}-${process.pid}`, watching };
    // A save between reading a folder and watching it would go unseen, so a new folder calls for another look.
    if (watcher.follow(await locked(own, work))) {
      due = true;
      exchanging.schedule(SAVE_QUIET_MS);
    }
  };
  const publishing = new Chore(run, stop, () =>
    round(async (own) => {
      await commitAll(own, how.message);
      return how.sync ? share(own, options) : [];
    }),
  );
  const exchanging: Chore = new Chore(run, stop, async () => {
    if (!watcher.takeNews() && !due) return;
    due = false;
    await round((own) => exchange(own, options)).catch((error: unknown) => {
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
  if (watcher.takeNews())
    await locked(last, (own) => exchange(own, options)).catch((error: unknown) => report.warn(asProblem(error)));
  return 0;
};
