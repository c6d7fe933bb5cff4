import { joinLines, splitLines, usualEnding } from "../text/lines.ts";
import { parseAssignment, quoteWord, splitWords } from "./attributes.ts";
import { patternFor } from "./editing.ts";
import type { Rule } from "./rules.ts";
import { NOT_INHERITED, outermostMatch, parseRules } from "./rules.ts";

/** A path that becomes another. Those of folders end in a slash. */
export type Renaming = readonly [from: string, to: string];

/** A pattern that starts with one of these paths, as it must be spelled for the new one. */
function renamed({ pattern, literal }: Rule, renamings: readonly Renaming[]): string | undefined {
  const anchored = pattern.startsWith("/") ? pattern : `/${pattern}`;
  for (const [from, to] of renamings) {
    const [old, now] = [patternFor(from), patternFor(to)];
    if (`${literal}/` === from || literal === from) return pattern.endsWith("/") ? now : now.replace(/\/$/, "");
    if (from.endsWith("/") && anchored.startsWith(old)) return now + anchored.slice(old.length);
  }
  return undefined;
}

/** What a rule gives to one file, apart from its place. */
function wordsFor(rule: Rule, words: readonly string[], file: string): string[] {
  const isInherited = outermostMatch(rule, file) !== undefined && !rule.pattern.endsWith("**");
  return words.filter((word) => {
    const [name] = parseAssignment(word);
    return name !== "path" && name !== "follow" && !(isInherited && NOT_INHERITED.has(name));
  });
}

/**
 * files.conf with each rule that the old paths have repeated for the new ones. A copy stands right below its original,
 * and so in the same block: every host gives the file what it did before.
 */
export function withRulesCopied(text: string, folders: readonly Renaming[], files: readonly Renaming[]): string {
  const lines = splitLines(text);
  for (const rule of parseRules(text, "").filter(({ problem }) => !problem)) {
    const line = lines[rule.line - 1] as string;
    const words = splitWords(line).slice(1);
    const pattern = renamed(rule, [...folders, ...files]);
    const spell = (...all: string[]): string => all.map(quoteWord).join(" ") + usualEnding(text);
    const copies = pattern ? [spell(pattern, ...words)] : [];
    const covering = [rule, ...parseRules(copies.join(""), "")];
    for (const [from, to] of files) {
      const lost = rule.covers(from) && !covering.some(({ covers }) => covers(to)) ? wordsFor(rule, words, from) : [];
      if (lost.length > 0) copies.push(spell(patternFor(to), ...lost));
    }
    const fresh = copies.filter((copy) => !lines.slice(rule.line, rule.line + copies.length).includes(copy));
    if (fresh.length > 0) lines[rule.line - 1] = joinLines([line, ...fresh]);
  }
  return joinLines(lines);
}

/** files.conf without the rules that speak only of these paths. */
export function withoutRulesFor(
  text: string,
  paths: readonly string[],
  isWanted = (_: Rule): boolean => false,
): string {
  const renamings = paths.map((path): Renaming => [path, path]);
  // A name without a slash matches in every folder.
  const isOwn = (rule: Rule): boolean =>
    rule.pattern.slice(0, -1).includes("/") && renamed(rule, renamings) !== undefined;
  const gone = new Set(parseRules(text, "").flatMap((rule) => (isOwn(rule) && !isWanted(rule) ? rule.line : [])));
  return splitLines(text)
    .filter((_, at) => !gone.has(at + 1))
    .join("");
}
