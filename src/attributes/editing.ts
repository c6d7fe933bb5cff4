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

type RuleEdit = readonly [pattern: string, words: readonly string[]];

function spell(words: readonly string[]): string {
  return words.map(quoteWord).join(" ");
}

/** A rule's line less the attributes that `words` name, and with `added` at its end. Empty if nothing is left of it. */
function amended(line: string, [pattern, words]: RuleEdit, added: readonly string[]): string {
  const names = new Set(words.map(nameOf));
  const others = splitWords(line)
    .slice(1)
    .filter((word) => !names.has(nameOf(word)));
  const remark = /\s+#[^"]*$/.exec(bodyOf(line))?.[0] ?? "";
  if (others.length + added.length > 0) return spell([pattern, ...others, ...added]) + remark + endingOf(line);
  return remark && remark.trim() + endingOf(line);
}

/** files.conf with each edit's words set for its pattern on every host. Comments, blocks and other rules stay as they are. */
export function withRuleEdits(text: string, edits: readonly RuleEdit[]): string {
  if (edits.length === 0) return text;
  const lines = splitLines(text);
  const conditional = new Uint8Array(lines.length);
  for (const { at, until } of outline(text)?.blocks.flatMap((block) => block.branches) ?? [])
    conditional.fill(1, at + 1, until);
  const linesByPattern = new Map<string, number[]>();
  const note = (line: string, at: number): void => {
    const spelled = /^(?:"(?:[^"\\]|\\.)*"|\S+)(?= )/.exec(line)?.[0];
    if (spelled && !conditional[at]) linesByPattern.set(spelled, [...(linesByPattern.get(spelled) ?? []), at]);
  };
  lines.forEach(note);

  const isRule = (line: string): boolean => !/^\s*(#|$)/.test(line);
  const ending = usualEnding(text);
  let last = lines.findLastIndex(isRule);
  for (const edit of edits) {
    const [pattern, words] = edit;
    const own = (linesByPattern.get(quoteWord(pattern)) ?? []).filter((at) => isRule(lines[at] as string));
    // The last match wins, so only the last rule can take the new words where it stands.
    for (const at of own) lines[at] = amended(lines[at] as string, edit, at === last ? words : []);
    if (own.includes(last)) continue;
    last = lines.push(spell([pattern, ...words]) + ending) - 1;
    note(lines[last] as string, last);
  }
  return joinLines(lines.filter((line) => line !== ""));
}

export function withRule(text: string, pattern: string, words: readonly string[]): string {
  return withRuleEdits(text, [[pattern, words]]);
}

/** The line of files.conf that gives one path these attributes. */
export function ruleFor(path: string, words: readonly string[]): string {
  return spell([patternFor(path), ...words]);
}
