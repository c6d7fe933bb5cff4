import { FSWatcher } from "chokidar";
import { signatureOf, statOf } from "../disk/read.ts";
import type { Handled } from "../plan/step.ts";
import { muted } from "../report.ts";
import type { Run } from "../repository/run.ts";
import { type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { Poller, signatureAt } from "./polling.ts";
import type { ChangeKind } from "./quiet.ts";
import { SystemEvents, WatchLimit } from "./system-events.ts";
import { foldersFrom, matters, readWatchList, repositoryList, type WatchList, withRealFolder } from "./watch-list.ts";

/** Tells when a managed file, or anything in the repository or a followed folder, was changed by somebody else. */
export class Watcher {
  private source: SystemEvents | Poller;
  private list: WatchList;
  private readonly touched = new Set<string>();
  private readonly ownWrites = new Map<string, string>();
  /** chokidar knows where the system or the user's environment calls for polling. */
  private readonly options = new FSWatcher().options;

  constructor(
    private readonly run: Run,
    private readonly changed: (kind: ChangeKind) => void,
  ) {
    this.list = repositoryList(run.places);
    this.source = this.options.usePolling
      ? this.poller()
      : new SystemEvents((path) => this.note(path), run.report.warn);
    this.withinLimit(() => this.source.follow(this.list));
  }

  /** Follows what is managed now, and takes note of what dotmgr itself just wrote. Returns whether it watches new places. */
  async follow(done: readonly Handled[]): Promise<boolean> {
    const snapshot = takeSnapshot({ ...this.run, report: muted(this.run.report) });
    this.noteOwnWrites(snapshot, done);
    this.list = await readWatchList(snapshot);
    return this.withinLimit(() => this.source.follow(this.list)) ?? true;
  }

  /** Whether anything but dotmgr's own writes happened since the last call. */
  takeNews(): boolean {
    const news = [...this.touched].filter((path) => this.ownWrites.get(path) !== signatureAt(path));
    // Or a file that dotmgr once removed could be deleted again unnoticed.
    for (const path of news) this.ownWrites.delete(path);
    this.touched.clear();
    return news.length > 0;
  }

  close(): void {
    this.source.close();
  }

  private note(path: string): void {
    const { list } = this;
    const signature = signatureAt(path);
    const isFolder = signature.endsWith("/");
    if (!matters(list, path, isFolder)) return;
    const isOnlyOnTheWay = list.files.has(path) && !list.folders.has(path);
    if (isFolder && !isOnlyOnTheWay) {
      // At once, so that the round waits for what is still being written in it.
      const folders = foldersFrom(path, list.passesOver);
      for (const folder of folders) list.folders.add(folder);
      this.withinLimit(() => this.source.add(folders));
    }
    this.touched.add(path);
    this.changed(signature !== "" && !isFolder && list.files.has(path) ? "save" : "new or gone");
  }

  private noteOwnWrites(snapshot: Snapshot, done: readonly Handled[]): void {
    for (const { path } of done.flatMap(({ changes }) => changes)) {
      // The user may have saved it again already; then it no longer bears the run's stamp.
      const stats = statOf(path);
      if (!stats?.isFile() || snapshot.state.isStamp(stats.mtimeMs))
        this.ownWrites.set(withRealFolder(snapshot, path), stats ? signatureOf(stats).join() : "");
    }
    // A save between -G and -S is relinked with a warning, but not recorded. That write must call for another round.
    for (const { changes } of done.filter(({ warnings = [] }) => warnings.length > 0))
      for (const { path } of changes) this.ownWrites.delete(withRealFolder(snapshot, path));
  }

  /** Goes over to polling for good if the system refuses a watch. */
  private withinLimit<T>(watch: () => T): T | undefined {
    try {
      return watch();
    } catch (error) {
      if (!(error instanceof WatchLimit)) throw error;
      this.run.report.warn(error);
      this.source.close();
      this.source = this.poller();
      this.source.follow(this.list);
      return undefined;
    }
  }

  private poller(): Poller {
    return new Poller(this.options.pollingInterval, (path) => this.note(path));
  }
}
