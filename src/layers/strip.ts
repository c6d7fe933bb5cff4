import { type Branch, judge, type Outline, outline } from "../blocks/parse.ts";
import { Problem } from "../problem.ts";
import { hunks } from "../text/hunks.ts";
import { indentOf } from "../text/keyed-lines.ts";
import { bodyOf, joinLines, splitLines } from "../text/lines.ts";
import type { Layer, Setting } from "./layer.ts";

export const SHOWN = 0;
export const DIRECTIVE = 1;
export const INACTIVE = 2;

/** A text's lines, with what stripping does to each. */
export interface Visibility {
  lines: string[];
  found: Outline | undefined;
  kinds: Uint8Array;
  active: Branch[];
  /** For each line, the line of the directive whose branch a line inserted just before it would be in, or -1. */
  branchBefore: Int32Array;
}

/** Without a setting, all lines are shown. */
export function visibility(text: string, setting?: Setting): Visibility {
  const found = setting && outline(text, setting.attributes.comment);
  const lines = found?.lines ?? splitLines(text);
  const kinds = new Uint8Array(lines.length + 1);
  const branchBefore = new Int32Array(lines.length + 1).fill(-1);
  if (found?.header) {
    kinds.fill(DIRECTIVE, found.header.from, found.header.to);
    branchBefore.fill(found.header.from, 0, found.header.to);
  }
  const branches = found && setting ? judge(found.blocks, setting.audience) : [];
  for (const { active, at, until } of branches) {
    kinds.fill(active ? SHOWN : INACTIVE, at, until);
    kinds[at] = DIRECTIVE;
    kinds[until] = DIRECTIVE;
    branchBefore.fill(at, at + 1, until + 1);
  }
  return { lines, found, kinds, branchBefore, active: branches.filter(({ active }) => active) };
}

export function shownText({ lines, kinds }: Visibility): string {
  return lines.filter((_, at) => kinds[at] === SHOWN).join("");
}

export const firstWord = (line: string): string | undefined => /[\p{L}\d_.-]+/u.exec(line)?.[0];

/** Tag blocks, with directives and inactive lines left out. */
export function stripLayer(setting: Setting): Layer {
  return {
    forward(source, warn) {
      const seen = visibility(source, setting);
      seen.found?.warnings.forEach(warn);
      return seen.found ? shownText(seen) : source;
    },
    back(source, edited, force) {
      const seen = visibility(source, setting);
      if (!seen.found) return edited;
      const result = restoreHidden(seen, splitLines(edited), force);
      const after = visibility(result, setting);
      const trimmed = (text: string): string => text.replace(/\r?\n$/, "");
      if (trimmed(shownText(after)) !== trimmed(edited)) {
        throw new Problem("this file's directives are hidden here, so new ones can't be placed among them", {
          hints: ["change its blocks with dotmgr edit"],
        });
      }
      return result;
    },
  };
}

/** `edited` is an edit of the lines that are shown. */
export function restoreHidden(
  { lines, kinds, branchBefore }: Visibility,
  edited: readonly string[],
  force: boolean,
): string {
  const places = lines.flatMap((_, at) => (kinds[at] === SHOWN ? [at] : []));
  const result: (string | undefined)[] = lines.slice();
  const inserted = new Map<number, string[]>();

  /** A line between two shown ones is for every host, unless its indent says that it continues a block's last line. */
  const insert = (next: number, text: string): void => {
    const [from, to] = [(places[next - 1] ?? -1) + 1, places[next] ?? lines.length];
    const branch = next > 0 ? (branchBefore[from] as number) : -1;
    const continues = branch >= 0 && indentOf(text) > indentOf(lines[branch + 1] as string) && text.trim() !== "";
    let at = from;
    while (!continues && at < to && branchBefore[at] !== -1) at++;
    if (branchBefore[at] !== -1 && next > 0) at = from;
    // Order is kept: once a line has left the block, those after it can't go back in.
    for (let later = to; later > at; later--) if (inserted.has(later)) at = later;
    const list = inserted.get(at) ?? [];
    list.push(text);
    inserted.set(at, list);
  };

  let [oldAt, newAt] = [0, 0];
  const keepUntil = (end: number): void => {
    while (oldAt < end) result[places[oldAt++] as number] = edited[newAt++];
  };
  for (const { from, to, newFrom, newTo } of hunks(
    places.map((at) => bodyOf(lines[at] as string)),
    edited.map(bodyOf),
  )) {
    keepUntil(from);
    const [old, now] = [places.slice(from, to).map((at) => lines[at] as string), edited.slice(newFrom, newTo)];
    // A changed line goes where its old self was. Lines are paired by their first word, and the rest in order.
    const loose = hunks(
      old.map((line) => firstWord(line) ?? ""),
      now.map((line) => firstWord(line) ?? ""),
    );
    for (const gap of loose) {
      const branches = new Set(places.slice(from + gap.from, from + gap.to).map((at) => branchBefore[at]));
      if (!force && branches.size > 1 && gap.newTo > gap.newFrom && gap.to - gap.from !== gap.newTo - gap.newFrom) {
        throw new Problem(
          "these lines replace others on both sides of a block's edge, so it is not clear which hosts they are for",
          {
            line: newFrom + gap.newFrom + 1,
            hints: ["make the change with dotmgr edit, or use --force to pair the lines in order"],
          },
        );
      }
      keepUntil(from + gap.from + Math.min(gap.to - gap.from, gap.newTo - gap.newFrom));
      while (oldAt < from + gap.to) result[places[oldAt++] as number] = undefined;
      while (newAt < newFrom + gap.newTo) insert(oldAt, edited[newAt++] as string);
    }
    keepUntil(to);
  }
  keepUntil(places.length);
  return joinLines([...result, undefined].flatMap((line, at) => (inserted.get(at) ?? []).concat(line ?? [])));
}
