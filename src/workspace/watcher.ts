import { basename, dirname, join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { realPath, signatureOf, statOf } from "../disk/read.ts";
import { isTemporary } from "../disk/write.ts";
import { LOCAL_SETTINGS_NAME, nameIn } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import { asProblem } from "../problem.ts";
import type { Context } from "./context.ts";
import { isDeployable, isEditorLitter } from "./listing.ts";
import { pathsOf } from "./survey.ts";
import { openWorkspace } from "./workspace.ts";

function signatureAt(path: string): string {
  const stats = statOf(path);
  return stats ? signatureOf(stats).join() : "";
}

/** Tells when a managed file, or anything in the repository, was changed by somebody else. */
export class Watcher {
  private readonly repository: FSWatcher;
  /** Folders are watched, not files: a save by rename would end the watch on a file. */
  private readonly live: FSWatcher;
  private readonly root: string;
  private readonly folders = new Set<string>();
  private files = new Set<string>();
  private readonly touched = new Set<string>();
  private readonly ownWrites = new Map<string, string>();

  constructor(
    private readonly context: Context,
    changed: () => void,
  ) {
    const note = (path: string): void => {
      this.touched.add(path);
      changed();
    };
    this.root = realPath(context.places.repository);
    const unwanted = (path: string): boolean => {
      const name = nameIn(this.root, path);
      return (
        name !== "" &&
        (name === undefined || !isDeployable(name) || isEditorLitter(name) || isTemporary(basename(name)))
      );
    };
    this.repository = watch(this.root, { ignoreInitial: true, followSymlinks: false, ignored: unwanted });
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
        if (wanted(path)) note(path);
      };
    this.repository
      .on(
        "raw",
        raw((path) => !unwanted(path)),
      )
      .on("add", note);
    this.live.on(
      "raw",
      raw((path) => this.files.has(path)),
    );
    for (const watcher of [this.repository, this.live])
      watcher.on("error", (error) => context.report.warn(asProblem(error)));
  }

  /** Resolves once the repository is being watched. */
  ready(): Promise<void> {
    return new Promise((done) => this.repository.once("ready", done));
  }

  /** Follows the files that are managed now, and takes note of what dotmgr itself just wrote. Returns whether there are new folders. */
  follow(done: readonly Step[]): boolean {
    const workspace = openWorkspace(this.context);
    const real = (path: string): string => join(workspace.terrain.folder(dirname(path)).real, basename(path));
    for (const { path } of done.flatMap(({ changes }) => changes)) {
      // The user may have saved it again already; then it no longer bears the run's stamp.
      const stats = statOf(path);
      if (!stats?.isFile() || workspace.state.isStamp(stats.mtimeMs))
        this.ownWrites.set(real(path), stats ? signatureOf(stats).join() : "");
    }
    const paths = workspace.state.records.all().flatMap(({ name, setting }) => {
      const { stage, home } = pathsOf(workspace, name, setting.attributes);
      return [stage, home];
    });
    this.files = new Set([...paths, `${workspace.places.home}/${LOCAL_SETTINGS_NAME}`].map(real));
    const wanted = new Set([...this.files].map(dirname).filter((folder) => statOf(folder)));
    const fresh = [...wanted].filter((folder) => !this.folders.has(folder) || !this.live.getWatched()[folder]);
    for (const folder of fresh) this.folders.add(folder);
    this.live.add(fresh);
    return fresh.length > 0;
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
    await Promise.all([this.repository.close(), this.live.close()]);
  }
}
