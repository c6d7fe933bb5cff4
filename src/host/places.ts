import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { Problem } from "../problem.ts";
import { checksum } from "../text/checksum.ts";

export interface Places {
  home: string;
  repository: string;
  stage: string;
  state: string;
}

export const CONFIG_FOLDER = ".config/dotmgr";
export const TAGS_NAME = `${CONFIG_FOLDER}/tags.conf`;
export const FILES_NAME = `${CONFIG_FOLDER}/files.conf`;
export const SETTINGS_NAME = `${CONFIG_FOLDER}/config.ini`;
export const EXTERNALS_NAME = `${CONFIG_FOLDER}/externals.conf`;
export const HOOKS_FOLDER = `${CONFIG_FOLDER}/hooks`;
export const KEY_NAME = `${CONFIG_FOLDER}/key.txt`;
export const LOCAL_SETTINGS_NAME = `${CONFIG_FOLDER}/local.ini`;

export function findPlaces(env: NodeJS.ProcessEnv): Places {
  const home = resolve(env.HOME || homedir());
  const classic = join(home, ".local/share/dotmgr");
  const xdg = env.XDG_DATA_HOME?.startsWith("/") ? join(env.XDG_DATA_HOME, "dotmgr") : undefined;
  const data = xdg && !existsSync(classic) ? xdg : classic;
  const repository = expand(env.DOTMGR_REPO || join(data, "repository"), home);
  const stage = expand(env.DOTMGR_STAGE || join(data, "stage"), home);
  // Keyed relative to home, so that a home restored under another name keeps its state.
  const key =
    stage === join(data, "stage") ? "default" : `${basename(stage)}-${checksum(relative(home, stage)).toString(16)}`;
  const places = { home, repository, stage, state: join(data, "state", key) };

  for (const outer of ["repository", "stage"] as const) {
    for (const inner of ["home", "repository", "stage", "state"] as const) {
      if (inner !== outer && nameIn(places[outer], places[inner]) !== undefined) {
        throw new Problem(`the ${outer} must not contain the ${inner} folder`, {
          file: places[outer],
          hints: ["point DOTMGR_REPO and DOTMGR_STAGE at folders of their own"],
        });
      }
    }
  }
  return places;
}

/** An absolute path for one that may start with `~`. */
export function expand(path: string, home: string, from = "."): string {
  return path === "~" || path.startsWith("~/") ? resolve(home, `.${path.slice(1)}`) : resolve(from, path);
}

/** `path` relative to `folder`: "" for the folder itself, undefined if it lies outside. */
export function nameIn(folder: string, path: string): string | undefined {
  if (path === folder) return "";
  const start = folder.endsWith(sep) ? folder.length : folder.length + 1;
  const inside = (path[start - 1] === "/" || path[start - 1] === sep) && path.startsWith(folder);
  return inside ? path.slice(start).replaceAll(sep, "/") : undefined;
}

/** A path as users write it. */
export function pretty(path: string, home: string): string {
  const name = nameIn(home, path);
  return name === undefined ? path : `~/${name}`;
}

/** `dirname` for a path that is already normal. Whole runs call this several times a file. */
export function folderOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash > 0 ? path.slice(0, slash) : dirname(path);
}

/** Files that never enter the repository, and that nothing from it may replace. */
export function isMachinesOwn(name: string | undefined): boolean {
  return name === LOCAL_SETTINGS_NAME || name === KEY_NAME;
}

/** Every folder on the way to any of these relative names, each before its parent. */
export function foldersAbove(names: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const name of names) {
    for (let folder = dirname(name); folder !== "." && !folders.has(folder); folder = dirname(folder))
      folders.add(folder);
  }
  return folders;
}
