import { statSync } from "node:fs";
import { patternFor, withRule } from "../attributes/editing.ts";
import { ifPresent, statOf } from "../disk/read.ts";
import { CONFIG_FOLDER, foldersAbove } from "../host/places.ts";
import type { Config } from "./config.ts";
import type { Gathered } from "./gather.ts";
import type { Workspace } from "./workspace.ts";

/** Attributes for one path; a folder's ends in a slash. */
export type NewRule = [path: string, words: string[]];

/** The rules that -A writes: the user's attributes for what they named, and the modes of what is private or empty. */
export function rulesForAdding(
  { places }: Workspace,
  config: Config,
  { roots, files, emptyFolders }: Gathered,
  words: readonly string[],
): NewRule[] {
  const folders = new Set([...emptyFolders, ...foldersAbove([...files, ...emptyFolders])]);
  const paths = [...[...folders].sort().map((folder) => `${folder}/`), ...files];

  const modes = paths.flatMap((path): NewRule[] => {
    const full = `${places.home}/${path}`;
    const isOurs = statOf(full)?.isSymbolicLink() && statOf(`${places.stage}/${path}`)?.isFile();
    const stats = path.endsWith("/") || isOurs ? ifPresent(() => statSync(full)) : statOf(full);
    if (!stats || stats.isSymbolicLink() || path.startsWith(CONFIG_FOLDER) || /[\r\n]/.test(path)) return [];
    const [mode, known] = [stats.mode & 0o777, config.attributesOf(path).mode];
    const notable = (mode & 0o004) === 0 || known !== undefined || emptyFolders.includes(path.slice(0, -1));
    return notable && mode !== known && mode >= 0o400 ? [[path, [`mode=${mode.toString(8)}`]]] : [];
  });
  return [...modes, ...(words.length > 0 ? roots.map((root): NewRule => [root, [...words]]) : [])];
}

export function withRules(text: string, rules: readonly NewRule[]): string {
  return rules.reduce((result, [path, words]) => withRule(result, patternFor(path), words), text);
}
