import { dirname, join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { statOf } from "../disk/read.ts";

/** Finds changes by the system's notifications. */
export class Notifications {
  private readonly repository: FSWatcher;
  /** Folders are watched, not files: a save by rename would end the watch on a file. */
  private readonly live: FSWatcher;
  private readonly folders = new Set<string>();
  private files: ReadonlySet<string> = new Set();

  constructor(
    root: string,
    unwanted: (path: string) => boolean,
    changed: (path: string) => void,
    failed: (error: unknown) => void,
  ) {
    this.repository = watch(root, { ignoreInitial: true, followSymlinks: false, ignored: unwanted });
    this.live = watch([], {
      ignoreInitial: true,
      followSymlinks: false,
      depth: 0,
      ignored: (path) => !this.folders.has(path),
    });
    // chokidar's own events skip a change that follows another within 50 ms, and one from link to file.
    const raw =
      (wanted: (path: string) => boolean) =>
      (_: string, name: string | null, details: unknown): void => {
        const watched = (details as { watchedPath?: string }).watchedPath;
        if (!name || !watched) return;
        const path = statOf(watched)?.isDirectory() ? join(watched, name) : watched;
        if (wanted(path)) changed(path);
      };
    this.repository
      .on(
        "raw",
        raw((path) => !unwanted(path)),
      )
      .on("add", changed);
    this.live.on(
      "raw",
      raw((path) => this.files.has(path)),
    );
    for (const watcher of [this.repository, this.live]) watcher.on("error", failed);
  }

  ready(): Promise<void> {
    return new Promise((done) => this.repository.once("ready", done));
  }

  /** Returns whether any of the files' folders is new. */
  follow(files: ReadonlySet<string>): boolean {
    this.files = files;
    const watched = this.live.getWatched();
    const fresh = [...new Set([...files].map(dirname))].filter(
      (folder) => statOf(folder) && !(this.folders.has(folder) && watched[folder]),
    );
    for (const folder of fresh) this.folders.add(folder);
    this.live.add(fresh);
    return fresh.length > 0;
  }

  async close(): Promise<void> {
    await Promise.all([this.repository.close(), this.live.close()]);
  }
}
