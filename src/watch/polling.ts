import { entriesOf, signatureOf, statOf } from "../disk/read.ts";

/** A look takes at most this share of the time, however many files there are. */
const PAUSE_PER_LOOK = 10;

export function signatureAt(path: string): string {
  try {
    const stats = statOf(path);
    return stats ? signatureOf(stats).join() : "";
  } catch {
    // The run that follows the change names the cause.
    return "unreadable";
  }
}

/**
 * Finds changes by looking, where the system tells of none. chokidar's own polling goes by size and mtime, and so
 * misses a change of mode and a save that keeps both.
 */
export class Poller {
  private inRepository: Map<string, string>;
  private live = new Map<string, string>();
  private timer: NodeJS.Timeout;

  constructor(
    private readonly root: string,
    private readonly unwanted: (path: string) => boolean,
    private readonly intervalMs: number,
    private readonly changed: (path: string) => void,
  ) {
    this.inRepository = signatures(this.filesIn(root));
    this.timer = setTimeout(() => this.poll(), intervalMs);
  }

  /** Returns whether any of the files is new. */
  follow(files: ReadonlySet<string>): boolean {
    const known = this.live;
    this.live = new Map([...files].map((path) => [path, known.get(path) ?? signatureAt(path)]));
    return [...files].some((path) => !known.has(path));
  }

  close(): void {
    clearTimeout(this.timer);
    this.look();
  }

  private poll(): void {
    const start = performance.now();
    this.look();
    const pause = Math.max(this.intervalMs, (performance.now() - start) * PAUSE_PER_LOOK);
    this.timer = setTimeout(() => this.poll(), pause);
  }

  private look(): void {
    this.inRepository = this.compare(this.inRepository, signatures(this.filesIn(this.root)));
    this.live = this.compare(this.live, signatures([...this.live.keys()]));
  }

  private compare(before: Map<string, string>, now: Map<string, string>): Map<string, string> {
    for (const [path, signature] of now) if (before.get(path) !== signature) this.changed(path);
    for (const path of before.keys()) if (!now.has(path)) this.changed(path);
    return now;
  }

  private filesIn(folder: string): string[] {
    try {
      return entriesOf(folder).flatMap((entry) => {
        const path = `${folder}/${entry.name}`;
        if (this.unwanted(path)) return [];
        return entry.isDirectory() ? this.filesIn(path) : path;
      });
    } catch {
      return [folder];
    }
  }
}

function signatures(paths: readonly string[]): Map<string, string> {
  return new Map(paths.map((path) => [path, signatureAt(path)]));
}
