import { placementOf } from "../attributes/attributes.ts";
import { statOf } from "../disk/read.ts";
import { EXTERNALS_NAME, nameIn } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import type { Problem } from "../problem.ts";
import { targetOf } from "./attributes.ts";
import { type Claim, recordedClaims, rivalClaims } from "./claims.ts";
import type { Config } from "./config.ts";
import type { Context } from "./context.ts";
import type { Workspace } from "./workspace.ts";

export function hasExternals({ places }: Context): boolean {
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
  private readonly gone: Survey[] = [];
  private readonly arrived: Survey[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly config: Config,
    private readonly names: readonly string[],
    private readonly whole: boolean,
  ) {}

  note(found: Survey): Survey {
    const { attributes } = found.setting;
    const absent = !found.generic || placementOf(attributes) === "none";
    this.targets.set(
      found.name,
      absent
        ? undefined
        : attributes.path === undefined && !found.base
          ? found.paths.home
          : targetOf(this.workspace.places, found.name, attributes),
    );
    this.relocated ||= attributes.path !== undefined;
    if (!found.generic && Object.keys(found.base?.setting.attributes ?? {}).length > 0) this.gone.push(found);
    else if (found.generic && !found.base && this.gone.length > 0) this.arrived.push(found);
    return found;
  }

  /** The files that are sound by themselves, but must wait because of another. */
  async rivals(): Promise<Map<string, Problem>> {
    const possible = this.targets.size > 0 && (this.relocated || this.workspace.state.records.anyRelocated());
    const renamed = this.arrived.length > 0 && !this.workspace.options.force;
    return new Map([
      ...(possible ? rivalClaims(this.claims(), this.workspace.places.home) : []),
      ...(renamed ? (await import("./renames.ts")).strandedRules(this.gone, this.arrived) : []),
    ]);
  }

  async around(
    steps: readonly Step[],
    link: boolean,
    spare: (path: string) => boolean = () => false,
  ): Promise<{ first: Step[]; last: Step[] }> {
    const { workspace, config, names, whole } = this;
    const sets = (...wanted: string[]): boolean =>
      config.rules.some(({ assignments }) => assignments.some(([name]) => wanted.includes(name)));
    if (!sets("mode", "exact", "remove")) return { first: [], last: [] };
    const { planFolderModes } = await import("./folders.ts");
    const filling = steps.flatMap(({ changes }) =>
      changes.flatMap(({ area, path, after }) => (area === "home" && after ? path : [])),
    );
    const first = planFolderModes(workspace, config, names, filling, link, whole);
    const sweeps =
      whole &&
      sets("exact", "remove") &&
      !config.tagsInDoubt &&
      (link || workspace.state.records.all().some(({ placed }) => placed));
    if (!sweeps) return { first, last: [] };
    const { externals = [], sound = true } = hasExternals(workspace)
      ? await (await import("./externals.ts")).readExternals(workspace, config)
      : {};
    if (!sound) return { first, last: [] };
    // A file that could not be read, or that is kept for its edit, still has its claim.
    const unread = names
      .filter((name) => !this.targets.has(name) && !workspace.state.records.get(name))
      .map((name) => `${workspace.places.home}/${name}`);
    const planned = new Set(steps.map(({ name }) => name));
    const held = recordedClaims(workspace).flatMap(([name, target]) => (planned.has(name) ? [] : target));
    const touched = steps.flatMap(({ changes }) => changes.flatMap(({ path, after }) => (after ? path : [])));
    return {
      first,
      last: (await import("./sweeps.ts")).planSweeps(
        workspace,
        config,
        names,
        new Set([...this.claims().map(([, target]) => target), ...unread, ...held, ...touched]),
        (path) => spare(path) || externals.some(({ target }) => nameIn(target, path) !== undefined),
      ),
    };
  }

  private claims(): Claim[] {
    const recorded = recordedClaims(this.workspace).filter(([name]) => !this.targets.has(name));
    return recorded.concat([...this.targets].filter((claim): claim is Claim => claim[1] !== undefined));
  }
}
