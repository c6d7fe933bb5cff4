import { dirname, join } from "node:path";
import { placementOf } from "../attributes/attributes.ts";
import { entriesOf, foundAt, realPath, statOf } from "../disk/read.ts";
import { foldersAbove, nameIn } from "../host/places.ts";
import { recordedClaims } from "../workspace/claims.ts";
import { type Config, loadConfig } from "../workspace/config.ts";
import { listRepository } from "../workspace/listing.ts";
import { nameOf, select } from "../workspace/select.ts";
import { openWorkspace, type Workspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

/** A folder with nothing managed in it is one entry: caches would otherwise drown the rest. */
function unmanaged(workspace: Workspace, config: Config, roots: readonly string[]): string[] {
  const { places, terrain } = workspace;
  const moved = recordedClaims(workspace).flatMap(([, target]) => nameIn(places.home, target) ?? []);
  const managed = new Set([...listRepository(places.repository), ...moved]);
  const opened = new Set([...roots, ...foldersAbove(managed)]);
  const visit = (name: string): string[] => {
    const path = join(places.home, name);
    if (managed.has(name)) return [];
    const stats = statOf(path);
    if (!stats || config.attributesOf(stats.isDirectory() ? `${name}/` : name).ignore) return [];
    const real = realPath(path);
    if (stats.isDirectory() && (terrain.owner(real) || real === dirname(dirname(terrain.real.state)))) return [];
    if (!opened.has(name) || !statOf(real)?.isDirectory()) return [stats.isDirectory() ? `${name}/` : name];
    return entriesOf(path).flatMap((entry) => visit(join(name, entry.name)));
  };
  return roots.flatMap(visit).sort();
}

export const run: Handler = async (context, request) => {
  const workspace = openWorkspace(context);
  const { operands } = request;
  const config = await loadConfig(workspace);
  const isIgnored = (name: string): boolean =>
    placementOf(config.settingOf(name, foundAt(`${context.places.repository}/${name}`)).attributes) === "none";
  const names = request.flag("unmanaged")
    ? unmanaged(workspace, config, operands.length > 0 ? operands.map((path) => nameOf(workspace, path)) : [""])
    : select(workspace, operands)
        .filter((name) => isIgnored(name) === request.flag("ignored"))
        .sort();
  if (request.flag("json")) context.report.json(names);
  else for (const name of names) context.report.answer(name);
};
