import { placementOf } from "../attributes/attributes.ts";
import { targetOf } from "../config/file-settings.ts";
import type { Config } from "../config/load.ts";
import { statOf } from "../disk/read.ts";
import { EXTERNALS_NAME, nameIn } from "../host/places.ts";
import type { ManagedFile } from "../plan/managed-file.ts";
import type { Step } from "../plan/step.ts";
import type { Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTargets, type Target, targetCollisions } from "../repository/targets.ts";

export function hasExternals({ places }: Run): boolean {
  return [
    `${places.repository}/${EXTERNALS_NAME}`,
    `${places.home}/${EXTERNALS_NAME}`,
    `${places.state}/externals`,
  ].some((path) => statOf(path));
}

/** The part of -S that concerns more than one file: rival targets, folders, and what must go. */
export class WholePlan {
  /** The targets of the files that were read; undefined for one that this host doesn't get. */
  private readonly targets = new Map<string, string | undefined>();
  private relocated = false;
  /** The files with attributes that have left the repository, which are read first; and the new ones after them. */
  private readonly gone: ManagedFile[] = [];
  private readonly arrived: ManagedFile[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly config: Config,
    private readonly names: readonly string[],
    private readonly whole: boolean,
  ) {}

  note(found: ManagedFile): ManagedFile {
    const { attributes } = found.setting;
    const absent = !found.generic || placementOf(attributes) === "none";
    this.targets.set(
      found.name,
      absent
        ? undefined
        : attributes.path === undefined && !found.base
          ? found.paths.home
          : targetOf(this.snapshot.places, found.name, attributes),
    );
    this.relocated ||= attributes.path !== undefined;
    if (!found.generic && Object.keys(found.base?.setting.attributes ?? {}).length > 0) this.gone.push(found);
    else if (found.generic && !found.base && this.gone.length > 0) this.arrived.push(found);
    return found;
  }

  /** The files that are sound by themselves, but must wait because of another. */
  async rivals(): Promise<Map<string, Problem>> {
    const possible = this.targets.size > 0 && (this.relocated || this.snapshot.state.records.anyRelocated());
    const renamed = this.arrived.length > 0 && !this.snapshot.options.force;
    return new Map([
      ...(possible ? targetCollisions(this.claims(), this.snapshot.places.home) : []),
      ...(renamed ? (await import("./renames.ts")).renamesWithoutRules(this.gone, this.arrived) : []),
    ]);
  }

  async around(
    steps: readonly Step[],
    link: boolean,
    spare: (path: string) => boolean = () => false,
  ): Promise<{ first: Step[]; last: Step[] }> {
    const { snapshot, config, names, whole } = this;
    const sets = (...wanted: string[]): boolean =>
      config.rules.some(({ assignments }) => assignments.some(([name]) => wanted.includes(name)));
    if (!sets("mode", "exact", "remove")) return { first: [], last: [] };
    const { planFolderModes } = await import("./folder-modes.ts");
    const filling = steps.flatMap(({ changes }) =>
      changes.flatMap(({ area, path, after }) => (area === "home" && after ? path : [])),
    );
    const first = planFolderModes(snapshot, config, names, filling, link, whole);
    const sweeps =
      whole &&
      sets("exact", "remove") &&
      !config.tagsInDoubt &&
      (link || snapshot.state.records.all().some(({ placed }) => placed));
    if (!sweeps) return { first, last: [] };
    const { externals = [], sound = true } = hasExternals(snapshot)
      ? await (await import("../externals/deploy.ts")).readExternals(snapshot, config)
      : {};
    if (!sound) return { first, last: [] };
    // A file that could not be read, or that is kept for its edit, still has its claim.
    const unread = names
      .filter((name) => !this.targets.has(name) && !snapshot.state.records.get(name))
      .map((name) => `${snapshot.places.home}/${name}`);
    const planned = new Set(steps.map(({ name }) => name));
    const held = recordedTargets(snapshot).flatMap(([name, target]) => (planned.has(name) ? [] : target));
    const touched = steps.flatMap(({ changes }) => changes.flatMap(({ path, after }) => (after ? path : [])));
    return {
      first,
      last: (await import("./removals.ts")).planRemovals(
        snapshot,
        config,
        names,
        new Set([...this.claims().map(([, target]) => target), ...unread, ...held, ...touched]),
        (path) => spare(path) || externals.some(({ target }) => nameIn(target, path) !== undefined),
      ),
    };
  }

  private claims(): Target[] {
    const recorded = recordedTargets(this.snapshot).filter(([name]) => !this.targets.has(name));
    return recorded.concat([...this.targets].filter((claim): claim is Target => claim[1] !== undefined));
  }
}
