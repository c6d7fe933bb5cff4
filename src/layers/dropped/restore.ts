import { type Outline, outline } from "../../blocks/parse.ts";
import { specializeLines, unspecializeLines } from "../../blocks/specialize.ts";
import { hunks, partners } from "../../text/hunks.ts";
import { isBlank } from "../../text/keyed-lines.ts";
import { bodyOf, splitLines } from "../../text/lines.ts";
import type { Dropped, Setting } from "../layer.ts";
import { INACTIVE, SHOWN, type Visibility, visibility } from "../strip.ts";
import type { Placer } from "./by-line.ts";
import { placedAmong } from "./by-line.ts";

/** Whether no comment of `written` is left, apart from those at the top, which a program may write itself. */
function lostAllComments({ lines, syntax }: Outline, live: string): boolean {
  const isComment = (line: string): boolean => syntax.isComment(line) && !isBlank(line);
  const saved = splitLines(live).map((line) => line.trim());
  if (saved.some((line) => syntax.directive(line))) return false;
  const top = saved.findIndex((line) => line !== "" && !isComment(line));
  const below = new Set(top < 0 ? saved : saved.slice(top));
  return top >= 0 && !lines.some((line) => isComment(line) && below.has(line.trim()));
}

/** The live file as it would be had its program kept the comments of `written`; undefined if that is not certain. */
export function restoreDropped(
  written: string,
  live: string,
  dropped: Dropped,
  setting: Setting,
  placers: readonly Placer[],
): string | undefined {
  const { audience, attributes } = setting;
  const found = outline(written, attributes.comment);
  if (!found || (found.blocks.length === 0 && !found.header)) return undefined;
  const lostAll = lostAllComments(found, live);
  if (dropped === "all comments" && !lostAll) return undefined;

  const fixed = { audience, attributes: { comment: found.syntax.leader } };
  const seen = visibility(unspecializeLines(found, audience).join(""), fixed);
  if (!lostAll) return restoreMissingLines({ ...seen, lines: found.lines }, live);
  for (const place of placers) {
    const text = place(seen, live, fixed);
    const after = text === undefined ? undefined : outline(text, found.syntax.leader);
    if (after) return specializeLines(after, audience).join("");
  }
  return undefined;
}

/** Puts back the directives and inactive lines that are gone, and leaves those that were changed. */
function restoreMissingLines(seen: Visibility, live: string): string | undefined {
  const saved = splitLines(live);
  const edits = hunks(seen.lines.map(bodyOf), saved.map(bodyOf));
  const { newOf } = partners(edits, seen.lines.length, saved.length);
  const kinds = seen.kinds.map((kind, at) => (newOf[at] === -1 ? kind : SHOWN));
  const { syntax } = seen.found as Outline;
  for (const { from, to, newFrom, newTo } of edits) {
    const isEditInBranch = seen.kinds.subarray(from, to).every((kind) => kind === INACTIVE);
    if (isEditInBranch && newTo - newFrom >= to - from && saved.slice(newFrom, newTo).every(syntax.isComment))
      kinds.fill(SHOWN, from, to);
  }
  return placedAmong({ ...seen, kinds }, saved);
}
