import { lineAt } from "../text/lines.ts";
import { occurrences } from "./known.ts";
import { passwordLine } from "./password-files.ts";

const KINDS: [name: string, pattern: string][] = [
  ["a private key", "-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----[^-]{0,200}|PuTTY-User-Key-File-\\d"],
  ["an age key", "AGE-SECRET-KEY-(?:PQ-)?1[0-9A-Z]{58}"],
  ["a GitHub token", "gh[pousr]_[A-Za-z0-9]{36}|github_pat_\\w{50}"],
  ["a GitLab token", "glpat-[\\w-]{20}"],
  ["an AWS key", "(?:AKIA|ASIA)[0-9A-Z]{16}\\b"],
  ["a Slack token", "xox[abeprs]-[0-9][\\w-]{16}"],
  ["an npm token", "npm_[A-Za-z0-9]{36}"],
  ["a PyPI token", "pypi-AgEI[\\w-]{40}"],
  ["a Google API key", "AIza[\\w-]{35}"],
  ["a Stripe key", "[sr]k_live_[A-Za-z0-9]{20}"],
  ["an API key", "sk-(?:ant|proj)-[\\w-]{30}"],
  ["a Vault token", "hvs\\.[\\w-]{24}"],
];

/** The common words of the patterns, so that a save hook rarely has to compile them all. */
const SUSPECT =
  /PRIVATE KEY|PuTTY-|AGE-SECRET|gh[pousr]_|github_pat|glpat-|A[KS]IA|xox|npm_|pypi-|AIza|k_live_|sk-|hvs\./;

export interface Finding {
  what: string;
  line: number;
}

/** A key or token that `after` has and `before` did not. */
export function newCredential(before: string, after: string): Finding | undefined {
  if (!SUSPECT.test(after)) return undefined;
  for (const [what, pattern] of KINDS) {
    for (const match of after.matchAll(new RegExp(pattern, "g")))
      if (!before.includes(match[0])) return { what, line: lineAt(after, match.index) };
  }
  return undefined;
}

/** How many characters one may become, in one escape inside another. */
const WIDEST_ESCAPE = 40;

/** The lengths of what two texts start with alike, and end with alike. */
function sharedEnds(a: string, b: string): [start: number, end: number] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return [start, end];
}

/** One of `secrets` that `after` has more often than `before`. */
export function newSecret(before: string, after: string, secrets: readonly string[]): Finding | undefined {
  if (secrets.length === 0) return undefined;
  // The search is too slow to repeat on a whole file at each save. A secret that the edit touches ends within the margin.
  const margin = WIDEST_ESCAPE * secrets.reduce((longest, { length }) => Math.max(longest, length), 0);
  const [start = 0, end = 0] = sharedEnds(before, after).map((length) => Math.max(0, length - margin));
  const now = occurrences(after.slice(start, after.length - end), secrets);
  if (now.every((spans) => spans.length === 0)) return undefined;
  const old = occurrences(before.slice(start, before.length - end), secrets);
  const leak = now.find((spans, at) => spans.length > (old[at]?.length ?? 0))?.at(-1);
  return leak && { what: "a secret from your vault", line: lineAt(after, start + leak[0]) };
}

/** The first password of a file that held none. One that is stored with a password already has nothing left to hide. */
export function firstPassword(before: string, after: string, paths: readonly string[]): Finding | undefined {
  const line = passwordLine(after, paths);
  return line === undefined || passwordLine(before, paths) !== undefined ? undefined : { what: "a password", line };
}

/** Anything shorter turns up by chance. */
const SHORTEST = { secret: 4, line: 8 };

/** The texts by which a secret is recognised: itself, and each longer line of it. */
export function searchTerms(values: readonly string[]): string[] {
  const lines = values
    .flatMap((value) => value.split("\n").map((line) => line.trim()))
    .filter((line) => line.length >= SHORTEST.line);
  return [
    ...new Set([...values.map((value) => value.trim()).filter((value) => value.length >= SHORTEST.secret), ...lines]),
  ];
}
