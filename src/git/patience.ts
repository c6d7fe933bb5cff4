import { tty } from "../libraries.ts";
import { Problem } from "../problem.ts";

/** How long a wait for the network may last. */
export interface Patience {
  /** Of silence. Undefined while a person is there to press Ctrl-C. */
  seconds: number | undefined;
  stop?: AbortSignal | undefined;
}

/** Runs a wait for the network, and lets other runs work meanwhile. */
export type Online = <T>(wait: (patience: Patience) => Promise<T>) => Promise<T>;

/** A wait for the network was given up. */
export class GaveUp extends Problem {}

const SILENT_SECONDS = 60;
/** A server that trickles is never silent. */
const SILENCES_IN_ALL = 30;

export function patienceOf(attended = tty().isatty(0) && tty().isatty(2)): Patience {
  const given = Number(process.env.DOTMGR_TIMEOUT);
  if (given > 0) return { seconds: Math.min(given, 36_000) };
  return { seconds: attended ? undefined : SILENT_SECONDS };
}

/** Runs `wait` with a signal that fires when patience ends. `wait` calls `alive` at each sign of progress. */
export async function patiently<T>(
  { seconds, stop }: Patience,
  wait: (signal: AbortSignal, alive: () => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const after = (times: number, cause: string): NodeJS.Timeout | undefined => {
    if (seconds === undefined) return undefined;
    const giveUp = (): void => controller.abort(new GaveUp(`${cause} ${seconds * times} s (see DOTMGR_TIMEOUT)`));
    return setTimeout(giveUp, seconds * times * 1000);
  };
  const silence = after(1, "timed out: no answer for");
  const total = after(SILENCES_IN_ALL, "timed out: not done after");
  const stopped = (): void => controller.abort(new GaveUp("stopped while waiting for the network"));
  stop?.addEventListener("abort", stopped);
  try {
    if (stop?.aborted) stopped();
    controller.signal.throwIfAborted();
    return await wait(controller.signal, () => silence?.refresh());
  } finally {
    clearTimeout(silence);
    clearTimeout(total);
    stop?.removeEventListener("abort", stopped);
  }
}
