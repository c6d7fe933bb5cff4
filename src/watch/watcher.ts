import { basename, dirname, join } from "node:path";
import { FSWatcher } from "chokidar";
import { realPath, signatureOf, statOf } from "../disk/read.ts";
import { isTemporary } from "../disk/write.ts";
import { isDeployable, isEditorLitter, LOCAL_SETTINGS_NAME } from "../files/names.ts";
import { nameIn } from "../files/paths.ts";
import type { Handled } from "../plan/step.ts";
import { asProblem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { pathsOf } from "../repository/targets.ts";
import { Notifications } from "./notifications.ts";
import { Poller, signatureAt } from "./polling.ts";

/** Tells when a managed file, or anything in the repository, was changed by somebody else. */
export class Watcher {
  private readonly source: Notifications | Poller;
  private readonly touched = new Set<string>();
  private readonly ownWrites = new Map<string, string>();

  constructor(
    private readonly run: Run,
    changed: () => void,
  ) {
    const note = (path: string): void => {
      this.touched.add(path);
      changed();
    };
    const root = realPath(run.places.repository);
    const unwanted = (path: string): boolean => {
      const name = nameIn(root, path);
      return (
        name !== "" &&
        (name === undefined || !isDeployable(name) || isEditorLitter(name) || isTemporary(basename(name)))
      );
    };
    // chokidar knows where the system or the user's environment calls for polling.
    const { usePolling, pollingInterval } = new FSWatcher().options;
    this.source = usePolling
      ? new Poller(root, unwanted, pollingInterval, note)
      : new Notifications(root, unwanted, note, (error) => run.report.warn(asProblem(error)));
  }

  /** Resolves once the repository is being watched. */
  async ready(): Promise<void> {
    if (this.source instanceof Notifications) await this.source.ready();
  }

  /** Follows the files that are managed now, and takes note of what dotmgr itself just wrote. Returns whether it watches new places. */
  follow(done: readonly Handled[]): boolean {
    const snapshot = takeSnapshot(this.run);
    const real = (path: string): string => join(snapshot.folderCache.folder(dirname(path)).real, basename(path));
    for (const { path } of done.flatMap(({ changes }) => changes)) {
      // The user may have saved it again already; then it no longer bears the run's stamp.
      const stats = statOf(path);
      if (!stats?.isFile() || snapshot.state.isStamp(stats.mtimeMs))
        this.ownWrites.set(real(path), stats ? signatureOf(stats).join() : "");
    }
    // A save between -G and -S is relinked with a warning, but not recorded. That write must call for another round.
    for (const { changes } of done.filter(({ warnings = [] }) => warnings.length > 0))
      for (const { path } of changes) this.ownWrites.delete(real(path));
    const paths = snapshot.state.records.all().flatMap(({ name, setting }) => {
      const { stage, home } = pathsOf(snapshot.places, name, setting.attributes);
      return [stage, home];
    });
    return this.source.follow(new Set([...paths, `${snapshot.places.home}/${LOCAL_SETTINGS_NAME}`].map(real)));
  }

  /** Whether anything but dotmgr's own writes happened since the last call. */
  takeNews(): boolean {
    const news = [...this.touched].some(
      (path) => this.ownWrites.get(path) !== signatureAt(path) && !statOf(path)?.isDirectory(),
    );
    this.touched.clear();
    return news;
  }

  async close(): Promise<void> {
    await this.source.close();
  }
}
