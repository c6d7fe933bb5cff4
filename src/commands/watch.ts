import type { Step } from "../plan/step.ts";
import { asProblem, UsageProblem } from "../problem.ts";
import type { Context } from "../workspace/context.ts";
import { isEditorLitter } from "../workspace/listing.ts";
import { commitAll, exchange, share } from "../workspace/sync.ts";
import { Watcher } from "../workspace/watcher.ts";
import { exclusively, openWorkspace, requireRepository } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

/** Long enough for a save by rename to finish. */
const SAVE_QUIET_MS = 150;
/** Saves this close together share a commit. */
const COMMIT_QUIET_MS = 2000;
const RETRY_MS = { first: 2000, longest: 300_000 };

/** One kind of work: debounced, and retried with back-off when it throws. */
class Chore {
  private timer: NodeJS.Timeout | undefined;
  private retryMs = RETRY_MS.first;

  constructor(
    private readonly context: Context,
    private readonly enqueue: (job: () => Promise<void>) => void,
    private readonly work: () => Promise<void>,
  ) {}

  schedule(delayMs: number): void {
    this.cancel();
    this.timer = setTimeout(() => this.enqueue(() => this.attempt()), delayMs);
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  async attempt(): Promise<void> {
    try {
      await this.work();
      this.retryMs = RETRY_MS.first;
    } catch (error) {
      this.context.report.warn(asProblem(error).in("", `trying again in ${this.retryMs / 1000} s`));
      this.schedule(this.retryMs);
      this.retryMs = Math.min(this.retryMs * 2, RETRY_MS.longest);
    }
  }
}

export const run: Handler = async (context, request) => {
  if (context.options.force) throw new UsageProblem("watch never decides a conflict, so it takes no --force");
  requireRepository(context);
  const { report } = context;
  const how = await publishingOf(context, request);
  const options = { link: true, skipNew: isEditorLitter };
  let stopping = false;
  let queue = Promise.resolve();
  const enqueue = (job: () => Promise<void>): void => {
    queue = queue.then(() => (stopping ? undefined : job()));
  };
  let stop = (): void => {};
  const stopped = new Promise<void>((done) => {
    stop = done;
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => done());
  });

  let managing = false;
  /** After `eject` or a bare -D, another round would link everything again. */
  const locked = (own: Context, work: (context: Context) => Promise<Step[]>): Promise<Step[]> =>
    exclusively(own, async () => {
      const manages = (): boolean => openWorkspace(own).state.records.all().length > 0;
      if (managing && !manages()) {
        if (!stopping) report.result("dotmgr no longer manages any file here, so watch stops");
        stopping = true;
        stop();
        return [];
      }
      const done = await work(own);
      managing ||= manages();
      return done;
    });

  let due = true;
  const round = async (work: (context: Context) => Promise<Step[]>): Promise<void> => {
    report.restart();
    // A save must not open the vault.
    const own: Context = { ...context, secrets: "reuse", group: `${Date.now()}-${process.pid}` };
    // A save between reading a folder and watching it would go unseen, so a new folder calls for another look.
    if (watcher.follow(await locked(own, work))) {
      due = true;
      exchanging.schedule(SAVE_QUIET_MS);
    }
  };
  const publishing = new Chore(context, enqueue, () =>
    round(async (own) => {
      await commitAll(own, how.message);
      return how.sync ? share(own, options) : [];
    }),
  );
  const exchanging: Chore = new Chore(context, enqueue, async () => {
    if (!watcher.takeNews() && !due) return;
    due = false;
    await round((own) => exchange(own, options)).catch((error: unknown) => {
      due = true;
      throw error;
    });
    if (how.commit) publishing.schedule(COMMIT_QUIET_MS);
  });
  const watcher = new Watcher(context, () => exchanging.schedule(SAVE_QUIET_MS));

  await watcher.ready();
  enqueue(() => exchanging.attempt());
  await queue;
  report.result("watching for changes; Ctrl-C stops");
  await stopped;
  stopping = true;
  await queue;
  await watcher.close();
  // A save just before the signal is still recorded.
  if (watcher.takeNews())
    await locked(context, (own) => exchange(own, options)).catch((error: unknown) => report.warn(asProblem(error)));
  for (const chore of [exchanging, publishing]) chore.cancel();
  return 0;
};
