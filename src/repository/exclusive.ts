import { holdsLock, withoutLock } from "../disk/lock.ts";
import { type Online, patienceOf } from "../git/patience.ts";
import type { Run } from "./run.ts";
import { requireNoRebase, waitingNotice } from "./snapshot.ts";

/** What `watch` adds to a run. Its waits are unattended even on a terminal. */
export interface Watching {
  stop: AbortSignal;
  /** Lets watch's other work run while `wait` lasts. */
  aside<T>(wait: () => Promise<T>): Promise<T>;
  /** Runs once the lock is held again, and throws if the work must not go on. */
  resume(): void;
}

/** The one way to wait for the network: without the lock, so that no save hook waits too. */
export function online(run: Run & { watching?: Watching }): Online {
  const { places, watching } = run;
  const patience = watching ? { ...patienceOf(false), stop: watching.stop } : patienceOf();
  return async (wait) => {
    if (!holdsLock()) return wait(patience);
    const waiting = () => (watching ? watching.aside(() => wait(patience)) : wait(patience));
    const [outcome] = await withoutLock(places.state, waitingNotice(run), () => Promise.allSettled([waiting()]));
    watching?.resume();
    await requireNoRebase(run, false);
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  };
}
