import { dirname, join } from "node:path";
import type { Entry } from "../archives/entries.ts";
import { statOf } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { type External, parseExternals } from "../externals/conf.ts";
import { cachePath, type Manifest, readDeployed, readManifest, recordExternal } from "../externals/record.ts";
import { EXTERNALS_NAME, nameIn, pretty } from "../host/places.ts";
import { type Content, sameContent, withRunBits } from "../plan/content.ts";
import type { Change, Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { asProblem, attempt, Problem, Skipped } from "../problem.ts";
import { complain } from "../report.ts";
import { checksum } from "../text/checksum.ts";
import { recordedClaims } from "./claims.ts";
import { type Config, configFile, exactText } from "./config.ts";
import { surveyHome } from "./home.ts";
import { carryOut } from "./run.ts";
import { requireReach } from "./trust.ts";
import { openWorkspace, type Workspace } from "./workspace.ts";

const WHOLE = Number.POSITIVE_INFINITY;

export async function readExternals(
  workspace: Workspace,
  config: Config,
): Promise<{ externals: External[]; sound: boolean; obtain(external: External, refresh: boolean): Promise<Entry[]> }> {
  const file = await configFile(workspace, config, EXTERNALS_NAME);
  const text = attempt(() => (file ? exactText(file) : ""));
  const { externals, lines, problems } = parseExternals(
    text instanceof Problem ? "" : text,
    file?.path ?? "",
    workspace.places.home,
  );
  if (text instanceof Problem) problems.push(text);
  problems.forEach(workspace.report.fail);
  // Outer ones first.
  return {
    externals: externals.sort((a, b) => a.target.length - b.target.length),
    sound: problems.length === 0 && !config.tagsInDoubt,
    async obtain(external, refresh) {
      try {
        const [{ obtain }, { online }] = await Promise.all([import("../externals/cache.ts"), import("./network.ts")]);
        return await obtain(workspace.places.state, external, refresh, online(workspace));
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        throw new Problem(error.message, {
          file: file?.path,
          line: lines.get(external.target),
          hints: [...error.hints, "mend this line, or run the command again when the source can be reached"],
          cause: error,
        });
      }
    },
  };
}

/** The externals that home lacks, or has from another line. */
export function pendingExternals({ places }: Workspace, externals: readonly External[]): External[] {
  const deployed = readDeployed(places.state);
  return externals.filter(
    (external) => JSON.stringify(deployed[external.target]) !== JSON.stringify(external) || !statOf(external.target),
  );
}

function sumOf(content: Content): string {
  return content.kind === "file" ? `${content.bytes.length}:${checksum(content.bytes)}` : JSON.stringify(content);
}

/** The entries that are the external's to write: managed files, and externals inside it, go first. */
export function ownEntries(
  entries: readonly Entry[],
  target: string,
  externals: readonly External[],
  managed: ReadonlySet<string>,
): Entry[] {
  const inner = externals.filter((other) => nameIn(target, other.target));
  return entries.filter(
    ({ name }) =>
      !managed.has(join(target, name)) &&
      !inner.some((other) => nameIn(other.target, join(target, name)) !== undefined),
  );
}

function changesFor(
  workspace: Workspace,
  target: string,
  entries: readonly Entry[],
  old: Manifest,
  managed: ReadonlySet<string>,
): Change[] {
  const { terrain } = workspace;
  const names = new Set(entries.map(({ name }) => name));
  const changes: Change[] = [];
  for (const [name, sum] of Object.entries(old)) {
    const path = join(target, name);
    if (
      names.has(name) ||
      managed.has(path) ||
      terrain.stat(path)?.isDirectory() ||
      terrain.folder(dirname(path)).owner
    )
      continue;
    requireReach(workspace, dirname(path), path);
    const before = terrain.find(path, WHOLE);
    // An edited file outlives its external.
    if (!before || sumOf(before.content) !== sum) continue;
    changes.push({ area: "home", path, before, after: undefined });
    terrain.forget(path);
  }
  for (const { name, content, executable } of entries) {
    const path = join(target, name);
    requireReach(workspace, dirname(path), path);
    const home = surveyHome(workspace, "", path, WHOLE);
    if (home.kind === "blocked") throw home.problem;
    const before = "found" in home ? home.found : undefined;
    if (sameContent(before?.content, content) && before?.executable === executable) continue;
    const backup =
      !before || sumOf(before.content) === old[name] ? undefined : Object.hasOwn(old, name) ? "edit" : "original";
    changes.push({
      area: "home",
      path,
      before,
      after: { content, mode: withRunBits(0o666 & ~currentUmask(), executable) },
      backup,
    });
  }
  return changes;
}

export interface ExternalOptions {
  link: boolean;
  refresh: boolean;
}

/** Brings externals into home as regular files, and takes away those whose line is gone. */
export async function deployExternals(
  opened: Workspace,
  config: Config,
  { link, refresh }: ExternalOptions,
): Promise<Step[]> {
  const { places, options, report } = opened;
  const { externals, sound, obtain } = await readExternals(opened, config);
  const deployed = readDeployed(places.state);
  const pending = (refresh ? externals : pendingExternals(opened, externals)).filter(
    ({ target }) => link || refresh || deployed[target],
  );
  const gone = sound
    ? Object.keys(deployed).filter((target) => !externals.some((external) => external.target === target))
    : [];
  const done: Step[] = [];

  for (const [target, external] of [
    ...gone.map((each) => [each, undefined] as const),
    ...pending.map((each) => [each.target, each] as const),
  ]) {
    try {
      requireReach(openWorkspace(opened), dirname(target), target);
      if (external && options.dryRun && (refresh || !statOf(cachePath(places.state, external)))) {
        report.result(`would fetch ${external.url} for ${pretty(target, places.home)}`);
        continue;
      }
      report.progress(() => `fetching ${external?.url ?? ""}`, true);
      const obtained = external ? await obtain(external, refresh) : [];
      // Other runs may have written during the download.
      const workspace = openWorkspace(opened);
      const managed = new Set(recordedClaims(workspace).map(([, path]) => path));
      const entries = ownEntries(obtained, target, externals, managed);
      const changes = changesFor(workspace, target, entries, readManifest(places.state, target), managed);
      const action = !external ? "removed" : deployed[target] ? "updated" : "created";
      const made = carryOut(workspace, [
        changes.length > 0 ? plainStep(target, changes, action) : plainStep(target, []),
      ]);
      const manifest = Object.fromEntries(entries.map(({ name, content }) => [name, sumOf(content)]));
      if (made.length > 0 && !options.dryRun) recordExternal(places.state, target, external, manifest, externals);
      done.push(...made);
    } catch (error) {
      const problem = asProblem(error, target);
      complain(
        report,
        deployed[target] && !(problem instanceof Skipped) ? problem.in(target, "the old copy was kept") : problem,
      );
    }
  }
  return done;
}
