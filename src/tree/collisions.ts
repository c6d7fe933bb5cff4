import { dirname } from "node:path";
import { pretty } from "../files/paths.ts";
import { placementOf } from "../placements/table.ts";
import type { ManagedFile } from "../plan/managed-file.ts";
import { Problem } from "../problem.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import type { Target } from "../repository/targets.ts";
import { recordedTargets, targetOf } from "../repository/targets.ts";
import { renamesWithoutRules } from "./renames.ts";

/** For each file whose target is another's too, or lies inside another's, the problem with it. */
export function targetCollisions(targets: readonly Target[], home: string): Map<string, Problem> {
  const owners = new Map<string, string[]>();
  for (const [name, target] of targets) owners.set(target, [...(owners.get(target) ?? []), name]);
  const problems = new Map<string, Problem>();
  const hints = ["change path= for one of them, or ignore one on this host"];
  for (const [name, file] of targets) {
    const collides = (message: string): void => void problems.set(name, new Problem(message, { file, hints }));
    const names = owners.get(file) as string[];
    if (names.length > 1) collides(`this is the target of both ${names.join(" and ")}, so neither was written`);
    for (let folder = dirname(file); folder !== dirname(folder) && folder !== home; folder = dirname(folder))
      if (owners.has(folder)) collides(`this lies inside ${pretty(folder, home)}, which is a managed file or link`);
  }
  return problems;
}

/** Notes where the files of one -S go, to find those that are sound by themselves but must wait because of another. */
export class PlannedTargets {
  /** For the files that were read; undefined for one that this host doesn't get. */
  private readonly targets = new Map<string, string | undefined>();
  private relocated = false;
  /** The files with attributes that have left the repository, which are read first; and the new ones after them. */
  private readonly gone: ManagedFile[] = [];
  private readonly arrived: ManagedFile[] = [];

  constructor(private readonly snapshot: Snapshot) {}

  note(file: ManagedFile): ManagedFile {
    const { name, generic, base, setting } = file;
    const { attributes } = setting;
    this.targets.set(name, generic && placementOf(attributes) && targetOf(this.snapshot.places, name, attributes));
    this.relocated ||= attributes.path !== undefined;
    if (!generic && Object.keys(base?.setting.attributes ?? {}).length > 0) this.gone.push(file);
    else if (generic && !base && this.gone.length > 0) this.arrived.push(file);
    return file;
  }

  has(name: string): boolean {
    return this.targets.has(name);
  }

  /** Those of all managed files, read or not. */
  all(): Target[] {
    const unread = recordedTargets(this.snapshot).filter(([name]) => !this.targets.has(name));
    return unread.concat([...this.targets].filter((target): target is Target => target[1] !== undefined));
  }

  problems(): Map<string, Problem> {
    const { state, options, places } = this.snapshot;
    const mayCollide = this.targets.size > 0 && (this.relocated || state.records.anyRelocated());
    return new Map([
      ...(mayCollide ? targetCollisions(this.all(), places.home) : []),
      ...(this.arrived.length > 0 && !options.force ? renamesWithoutRules(this.gone, this.arrived) : []),
    ]);
  }
}
