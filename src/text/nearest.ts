import { closestMatch } from "leven";

/** A hint that names the candidate which `word` is most likely a slip for, if one is close enough. */
export function didYouMean(word: string, candidates: readonly string[]): string[] {
  const lower = candidates.map((candidate) => candidate.toLowerCase());
  const close = closestMatch(word.toLowerCase(), lower, { maxDistance: word.length > 3 ? 2 : 1 });
  const match =
    close ?? (word.length > 2 ? lower.find((candidate) => candidate.startsWith(word.toLowerCase())) : undefined);
  return match === undefined ? [] : [`did you mean ${candidates[lower.indexOf(match)]}?`];
}
