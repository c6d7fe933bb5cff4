import { dirname } from "node:path";
import type { Attributes } from "../attributes/attributes.ts";
import { entriesOf, folderAt, readFound, statOf } from "../disk/read.ts";
import { CONFIG_FOLDER, foldersAbove, nameIn } from "../host/places.ts";
import type { Change, Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { targetOf } from "./attributes.ts";
import type { Config } from "./config.ts";
import { guarded, ruledFolders, stepOf } from "./folders.ts";
import { requireReach } from "./trust.ts";
import type { Workspace } from "./workspace.ts";

/** Plans `exact` and `remove`. `claimed` are the targets of all managed files. */
export function planSweeps(
  workspace: Workspace,
  config: Config,
  names: readonly string[],
  claimed: ReadonlySet<string>,
  spare: (path: string) => boolean,
): Step[] {
  const { places, terrain } = workspace;
  const real = (path: string): string => `${terrain.folder(dirname(path)).real}${path.slice(path.lastIndexOf("/"))}`;
  const kept = new Set(
    [
      ...claimed,
      ...ruledFolders(config, [], true)
        .filter(([name, declared]) => declared && !config.attributesOf(`${name}/`).remove)
        .map(([name]) => `${places.home}/${name}`),
    ].map(real),
  );
  const holders = foldersAbove([...kept].map((path) => path.slice(1)));
  const own = [dirname(dirname(terrain.real.state)), real(`${places.home}/${CONFIG_FOLDER}`)];
  const swept = new Set<string>();

  /** The changes that take away `path`, and whether all of it goes. A link is removed, never followed. */
  const sweep = (name: string, path: string, changes: Change[]): boolean => {
    const stats = terrain.stat(path);
    if (!stats || swept.has(path)) return true;
    const where = real(path);
    const isFolder = stats.isDirectory();
    if (terrain.owner(where) || own.some((folder) => nameIn(folder, where) !== undefined) || spare(path)) return false;
    const { ignore, exact } = config.attributesOf(isFolder ? `${name}/` : name);
    if (ignore || (isFolder ? exact === false : kept.has(where))) return false;
    if (isFolder) {
      const emptied = entriesOf(path)
        .map((entry) => sweep(`${name}/${entry.name}`, `${path}/${entry.name}`, changes))
        .every(Boolean);
      if (!emptied || kept.has(where) || holders.has(where.slice(1))) return false;
      changes.push({ area: "home", path, before: folderAt(path), after: undefined });
    } else {
      // A link that leads to managed files or to dotmgr's own is part of the way there.
      const leadsOn =
        stats.isSymbolicLink() && [...claimed, ...Object.values(places)].some((each) => nameIn(path, each));
      if (leadsOn || !(stats.isFile() || stats.isSymbolicLink())) return false;
      changes.push({ area: "home", path, before: readFound(path, stats), after: undefined, backup: "original" });
    }
    swept.add(path);
    return true;
  };
  const sweepStep = (name: string, path: string): Step[] =>
    guarded(workspace, path, () => {
      const changes: Change[] = [];
      const gone = sweep(name, path, changes);
      if (changes.length > 0) requireReach(workspace, dirname(path), path);
      return gone
        ? stepOf(path, "removed", changes)
        : changes.flatMap((change) => stepOf(change.path, "removed", [change]));
    });

  const folders = ruledFolders(config, names, true).map(([name]) => name);
  const exact = folders.flatMap((name) =>
    guarded(workspace, `${places.home}/${name}`, () => {
      const attributes = config.attributesOf(`${name}/`);
      const folder = targetOf(places, name, attributes);
      if (!attributes.exact || attributes.ignore) return [];
      if (nameIn(terrain.folder(folder).real, terrain.real.home) !== undefined)
        throw new Problem("exact would empty your whole home, so it was not applied");
      return entriesOf(folder).flatMap((entry) => sweepStep(`${name}/${entry.name}`, `${folder}/${entry.name}`));
    }),
  );
  const removed = removalCandidates(workspace, config, [...foldersAbove(names)], names).flatMap((name) =>
    guarded(workspace, `${places.home}/${name}`, () => {
      const attributes: Attributes = config.attributesOf(
        statOf(`${places.home}/${name}`)?.isDirectory() ? `${name}/` : name,
      );
      return attributes.remove ? sweepStep(name, targetOf(places, name, attributes)) : [];
    }),
  );
  return [...exact, ...removed];
}

/** A pattern with a slash is followed where it leads. One without is tried in home and the managed folders, not in all of home. */
function removalCandidates(
  { places }: Workspace,
  { rules }: Config,
  folders: readonly string[],
  names: readonly string[],
): string[] {
  const below = (folder: string, depth: number): string[] =>
    entriesOf(`${places.home}/${folder}`).flatMap((entry) => {
      const name = folder === "" ? entry.name : `${folder}/${entry.name}`;
      return entry.isDirectory() && depth > 1 ? [name, ...below(name, depth - 1)] : [name];
    });
  const candidates = rules
    .filter(({ assignments }) => assignments.some(([name, value]) => name === "remove" && value))
    .flatMap(({ pattern, literal, covers }) => {
      const parts = pattern.replace(/^\/|\/$/g, "").split("/");
      const fixed = parts.findIndex((part) => /[*?[\\]/.test(part));
      let found: string[];
      if (!pattern.slice(0, -1).includes("/") || parts[0] === "**")
        found = ["", ...folders].flatMap((folder) => below(folder, 1));
      else
        found =
          literal === undefined
            ? below(
                parts.slice(0, fixed).join("/"),
                parts.includes("**") ? Number.POSITIVE_INFINITY : parts.length - fixed,
              )
            : [];
      return [...found, ...names, ...(literal === undefined ? [] : [literal])].filter(
        (name) => covers(name) || covers(`${name}/`),
      );
    });
  return [...new Set(candidates)].sort();
}
