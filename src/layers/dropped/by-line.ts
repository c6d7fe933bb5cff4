import type { Outline } from "../../blocks/parse.ts";
import { attempt, Problem } from "../../problem.ts";
import { hunks } from "../../text/hunks.ts";
import { isBlank, squeezed } from "../../text/keyed-lines.ts";
import { bodyOf, splitLines } from "../../text/lines.ts";
import type { Setting } from "../layer.ts";
import { DIRECTIVE, firstWord, restoreHidden, SHOWN, type Visibility } from "../strip.ts";

/** `seen` with the changes that lead to `live`, a text without its comments; undefined unless their places are certain. */
export type Placer = (seen: Visibility, live: string, setting: Setting) => string | undefined;

/** Without the rest of a comment of several lines, its first must not come back. */
const OPENS_LONG_COMMENT = /^\s*(?:(?:--|#)\[=*\[|%\{|\/\*(?!.*\*\/)|<!--(?!.*-->))/;

/** Treats all comments as hidden from the program, and puts its changes among them as `strip` does. */
export const placeByLine: Placer = (seen, live) => {
  const { syntax } = seen.found as Outline;
  // A program that writes XML or CSS leaves a blank line where a comment was.
  const lines = splitLines(live).filter((line) => syntax.suffix === "" || !isBlank(line));
  const saved = new Set(lines.map((line) => line.trim()));
  const isDropped = (line: string): boolean =>
    (isBlank(line) || syntax.isComment(line)) && !saved.has(line.trim()) && !OPENS_LONG_COMMENT.test(line);
  const kinds = seen.kinds.map((kind, at) => (kind === SHOWN && isDropped(seen.lines[at] ?? "x") ? DIRECTIVE : kind));
  return placedAmong({ ...seen, kinds }, lines);
};

/** `edited` with the hidden lines in their places, unless lines have moved, so that those places are lost. */
export function placedAmong(seen: Visibility, edited: readonly string[]): string | undefined {
  const places = seen.lines.flatMap((_, at) => (seen.kinds[at] === SHOWN ? at : []));
  const shown = places.map((at) => bodyOf(seen.lines[at] as string));
  const edits = hunks(shown, edited.map(bodyOf));
  const added = edits.flatMap(({ newFrom, newTo }) => edited.slice(newFrom, newTo));
  const [addedTexts, addedWords] = [new Set(added.map(squeezed)), new Set(added.map(firstWord))];
  const hasMoved = edits.some(({ from, to, newFrom, newTo }) => {
    const inPlace = new Set(edited.slice(newFrom, newTo).map(firstWord));
    return shown.slice(from, to).some((line, at) => {
      const word = firstWord(line);
      const leftBlock = seen.branchBefore[places[from + at] as number] !== -1 && !inPlace.has(word);
      return word !== undefined && (addedTexts.has(squeezed(line)) || (leftBlock && addedWords.has(word)));
    });
  });
  const text = hasMoved ? undefined : attempt(() => restoreHidden(seen, edited, false));
  return text instanceof Problem ? undefined : text;
}
