import { placementOf } from "../attributes/attributes.ts";
import { statOf } from "../disk/read.ts";
import { EXTERNALS_NAME, nameIn } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import type { Problem } from "../problem.ts";
import { targetOf } from "./attributes.ts";
import { type Claim, rivalClaims } from "./claims.ts";
import { type Config, loadConfig } from "./config.ts";
import type { Context } from "./context.ts";
import { hooked } from "./events.ts";
import { specializeStep } from "./placing.ts";
import { carryOut, planEach } from "./run.ts";
import { managedUnder, select } from "./select.ts";
import { isInStep, survey } from "./survey.ts";
import { openWorkspace, planOptions, type Workspace } from "./workspace.ts";

export interface SpecializeOptions {
  link: boolean;
  /** Fetch externals again. */
  refresh?: boolean;
  /** Names what is neither deployed nor swept away, unless it is deployed already. */
  skipNew?: (name: string) => boolean;
}

export function specialize(context: Context, paths: readonly string[], options: SpecializeOptions): Promise<Step[]> {
  return hooked(context, "specialize", (inner) => specializeFiles(inner, paths, options));
}

async function specializeFiles(
  context: Context,
  paths: readonly string[],
  { link, skipNew, refresh = false }: SpecializeOptions,
): Promise<Step[]> {
  let workspace = openWorkspace(context);
  let config = await loadConfig(workspace);
  if (config.settings.ask.size > 0 && (await import("./questions.ts")).supplyValues(context, config.settings)) {
    workspace = openWorkspace(context);
    config = await loadConfig(workspace);
  }
  const options = planOptions(workspace, link);
  const selected = select(workspace, paths);
  const stow = link ? config.settings["stow.directory"] : undefined;
  const unfolding = stow ? (await import("./unfold.ts")).planUnfolding(workspace, stow, selected) : [];
  // All that an unfolded link showed must be linked now, also what was not asked for.
  const uncovered =
    paths.length === 0
      ? []
      : unfolding.flatMap(({ shown }) => managedUnder(workspace, nameIn(context.places.home, shown) as string));
  const names = (uncovered.length > 0 ? [...new Set([...selected, ...uncovered])] : selected).filter(
    (name) => !(skipNew?.(name) && !workspace.state.records.get(name)),
  );
  const run = new WholePlan(workspace, config, names, paths.length === 0);
  const pending = names.filter((name) => needsSpecializing(workspace, config, name, link));
  const planned = await planEach(workspace, pending, async (name) =>
    specializeStep(workspace, run.note(await survey(workspace, name, config.settingOf)), config, options),
  );

  const rivals = run.rivals();
  for (const problem of rivals.values()) context.report.fail(problem);
  const steps = planned.filter(({ name }) => !rivals.has(name));
  const { first, last } = await run.around(steps, link, skipNew);
  const done = carryOut(workspace, [...unfolding, ...first, ...steps, ...last]);
  if (done.length > 0 && paths.length === 0 && !context.options.dryRun)
    (await import("../disk/prune.ts")).prune(workspace.state);
  const copied = await copyUnlinkable(workspace);
  const fetched =
    paths.length === 0 && hasExternals(context)
      ? await (await import("./externals.ts")).deployExternals(workspace, config, { link, refresh })
      : [];
  return done.concat(copied, fetched);
}

/** Where making a link has just failed for lack of symbolic links, the files are copied instead. */
function copyUnlinkable(workspace: Workspace): Promise<Step[]> | Step[] {
  const paths = workspace.unlinkable.map((name) => `${workspace.places.repository}/${name}`);
  return paths.length > 0 ? specializeFiles(workspace, paths, { link: true }) : [];
}

export function hasExternals({ places }: Context): boolean {
  return [
    `${places.repository}/${EXTERNALS_NAME}`,
    `${places.home}/${EXTERNALS_NAME}`,
    `${places.state}/externals`,
  ].some((path) => statOf(path));
}

export function needsSpecializing(workspace: Workspace, config: Config, name: string, link: boolean): boolean {
  const record = workspace.state.records.get(name);
  return record?.inStep?.key !== config.key || !isInStep(workspace, record, link);
}

/** The part of -S that concerns more than one file: rival targets, folders, and what must go. */
export class WholePlan {
  /** The targets of the files that were read; undefined for one that this host doesn't get. */
  private readonly targets = new Map<string, string | undefined>();
  private relocated = false;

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
    return found;
  }

  rivals(): Map<string, Problem> {
    const possible = this.targets.size > 0 && (this.relocated || this.workspace.state.records.anyRelocated());
    return possible ? rivalClaims(this.claims(), this.workspace.places.home) : new Map();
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
    const { planFolderModes, planSweeps } = await import("./folders.ts");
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
    const held = workspace.state.records
      .all()
      .filter(({ name }) => !planned.has(name))
      .map(({ name, setting }) => targetOf(workspace.places, name, setting.attributes));
    const touched = steps.flatMap(({ changes }) => changes.flatMap(({ path, after }) => (after ? path : [])));
    return {
      first,
      last: planSweeps(
        workspace,
        config,
        names,
        new Set([...this.claims().map(([, target]) => target), ...unread, ...held, ...touched]),
        (path) => spare(path) || externals.some(({ target }) => nameIn(target, path) !== undefined),
      ),
    };
  }

  private claims(): Claim[] {
    const { places, state } = this.workspace;
    const recorded = state.records
      .all()
      .filter(({ name }) => !this.targets.has(name))
      .map(({ name, setting }): Claim => [name, targetOf(places, name, setting.attributes)]);
    return recorded.concat([...this.targets].filter((claim): claim is Claim => claim[1] !== undefined));
  }
}
