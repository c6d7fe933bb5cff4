import { asProblem } from "../problem.ts";
import type { Run } from "../repository/run.ts";

const RETRY_MS = { first: 2000, longest: 300_000 };

/** One kind of work: debounced, and retried with back-off when it throws. */
export class Chore {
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
