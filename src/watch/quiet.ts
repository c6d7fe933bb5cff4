/** How long nothing must happen after a change: until a save by rename is over, or a download or a move. */
const QUIET_MS = { save: 150, "new or gone": 1000 };
/** A file that is written all the time must not keep the others waiting. */
const LONGEST_WAIT_MS = 5000;

export type ChangeKind = keyof typeof QUIET_MS;

/** Tells how long to wait before answering the changes so far. */
export class Quiet {
  private earliest = 0;
  private latest: number | undefined;

  /** Returns the wait in milliseconds, with this change counted in. */
  after(kind: ChangeKind, now = performance.now()): number {
    this.latest ??= now + LONGEST_WAIT_MS;
    this.earliest = Math.max(this.earliest, now + QUIET_MS[kind]);
    return Math.max(0, Math.min(this.earliest, this.latest) - now);
  }

  answered(): void {
    this.latest = undefined;
  }
}
