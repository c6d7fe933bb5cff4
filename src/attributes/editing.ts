import { outline } from "../blocks/parse.ts";
import { Problem } from "../problem.ts";
import { bodyOf, endingOf, joinLines, splitLines, usualEnding } from "../text/lines.ts";
import { quoteWord, splitWords } from "./attributes.ts";

/** The pattern that matches this one path; a folder's ends in a slash. */
export function patternFor(path: string): string {
  if (/[\r\n]/.test(path)) throw new Problem("files.conf can't name a path that holds a line break");
  return `/${path.replace(/[*?[\]\\]| $/g, "\\$&")}`;
}

function nameOf(word: string): string {
  return word.replace(/^[-+]|=.*/gs, "");
}

/** files.conf with `words` set for `pattern` on every host. Comments, blocks and other rules stay as they are. */
export function withRule(text: string, pattern: string, words: readonly string[]): string {
  const lines = splitLines(text);
  const branches = outline(text)?.blocks.flatMap((block) => block.branches) ?? [];
  const names = new Set(words.map(nameOf));
  const spell = (all: readonly string[]): string => all.map(quoteWord).join(" ");
  const last = lines.findLastIndex((line) => !/^\s*(#|$)/.test(line));

  let placed = false;
  const kept = lines.flatMap((line, at) => {
    const conditional = branches.some((branch) => at > branch.at && at < branch.until);
    if (conditional || !line.startsWith(`${quoteWord(pattern)} `)) return [line];
    const others = splitWords(line)
      .slice(1)
      .filter((word) => !names.has(nameOf(word)));
    const remark = /\s+#[^"]*$/.exec(bodyOf(line))?.[0] ?? "";
    // The last match wins, so only the last rule can take the new words where it stands.
    if (at === last) placed = true;
    const all = at === last ? [...others, ...words] : others;
    return all.length > 0 || remark
      ? [(all.length > 0 ? spell([pattern, ...all]) + remark : remark.trim()) + endingOf(line)]
      : [];
  });
  return joinLines(placed ? kept : [...kept, spell([pattern, ...words]) + usualEnding(text)]);
}
