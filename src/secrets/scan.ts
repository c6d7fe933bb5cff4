import { lineAt } from "../text/lines.ts";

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

/** One of `secrets` that `after` has more often than `before`. */
export function newSecret(before: string, after: string, secrets: readonly string[]): Finding | undefined {
  const leaked = secrets.find(
    (secret) => after.includes(secret) && after.split(secret).length > before.split(secret).length,
  );
  return leaked === undefined
    ? undefined
    : { what: "a secret from your vault", line: lineAt(after, after.lastIndexOf(leaked)) };
}

/** Anything shorter turns up by chance. */
const SHORTEST = { secret: 4, line: 8 };

/** The texts by which a secret is recognised: itself, and each longer line of it. */
export function telltales(values: readonly string[]): string[] {
  const lines = values
    .flatMap((value) => value.split("\n").map((line) => line.trim()))
    .filter((line) => line.length >= SHORTEST.line);
  return [
    ...new Set([...values.map((value) => value.trim()).filter((value) => value.length >= SHORTEST.secret), ...lines]),
  ];
}

export function redacted(text: string, secrets: readonly string[]): string {
  return secrets
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "<redacted>"), text);
}
