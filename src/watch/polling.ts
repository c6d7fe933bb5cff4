import { signatureOf, statOf } from "../disk/read.ts";
import { readable } from "../follow/walk.ts";
import { identityOf } from "../state/following.ts";
import { matters, type WatchList } from "./watch-list.ts";

/** A look takes at most this share of the time, however many files there are. */
const PAUSE_PER_LOOK = 10;

/** Empty for what is gone. A folder's does not change with its entries. */
export function signatureAt(path: string): string {
  try {
    const stats = statOf(path);
    if (stats?.isDirectory()) return `${identityOf(stats)}:${stats.mode}/`;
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
  private list: WatchList = { files: new Set(), folders: new Set(), passesOver: () => true };
  private seen = new Map<string, string>();
  private timer: NodeJS.Timeout;

  constructor(
    private readonly intervalMs: number,
    private readonly changed: (path: string) => void,
  ) {
    this.timer = setTimeout(() => this.poll(), intervalMs);
  }

  /** Returns whether it looks at any new place. */
  follow(list: WatchList): boolean {
    const files = [...list.files].filter((path) => !this.list.files.has(path));
    const folders = [...list.folders].filter((path) => !this.list.folders.has(path));
    this.list = list;
    this.remember(files);
    this.add(folders);
    return files.length + folders.length > 0;
  }

  add(folders: readonly string[]): void {
    this.remember(this.entriesIn(folders));
  }

  close(): void {
    clearTimeout(this.timer);
    this.look();
  }

  private remember(paths: readonly string[]): void {
    for (const path of paths) if (!this.seen.has(path)) this.seen.set(path, signatureAt(path));
  }

  private poll(): void {
    const start = performance.now();
    this.look();
    const pause = Math.max(this.intervalMs, (performance.now() - start) * PAUSE_PER_LOOK);
    this.timer = setTimeout(() => this.poll(), pause);
  }

  private look(): void {
    const before = this.seen;
    const paths = new Set([...this.list.files, ...this.entriesIn([...this.list.folders])]);
    this.seen = new Map([...paths].map((path) => [path, signatureAt(path)]));
    for (const path of new Set([...paths, ...before.keys()]))
      if (before.get(path) !== this.seen.get(path)) this.changed(path);
  }

  private entriesIn(folders: readonly string[]): string[] {
    return folders.flatMap((folder) =>
      (readable(folder) ?? []).flatMap((entry) => {
        const path = `${folder}/${entry.name}`;
        return matters(this.list, path, entry.isDirectory()) ? path : [];
      }),
    );
  }
}
