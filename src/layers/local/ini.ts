import { headingOf } from "../../text/keyed-lines.ts";
import { bodyOf, joinLines, usualEnding } from "../../text/lines.ts";
import { type Part, requireNoNearMiss, sectionsOf } from "./ini-sections.ts";
import type { IsLocal, LocalKeys } from "./keys.ts";

const isBlank = ({ text }: Part): boolean => text.trim() === "";
const isLocalPart = ({ key }: Part): boolean => key !== undefined;
const isShared = (part: Part): boolean => !isLocalPart(part) && !isBlank(part);

export function localIniKeys(isLocal: IsLocal, patterns: readonly string[]): LocalKeys {
  const shared = (text: string): string =>
    sectionsOf(text, isLocal)
      .filter(({ parts, heading }) => parts.some(isShared) || hasRest(heading))
      .flatMap(({ heading, parts }) => [heading?.trim(), ...parts.filter(isShared).map(({ text }) => bodyOf(text))])
      .join("\n");

  return {
    requireSeparable: (edited, specific) =>
      requireNoNearMiss(
        edited,
        specific,
        isLocal,
        patterns.map((pattern) => pattern.toLowerCase()),
      ),
    sameOtherwise: (specific, live) => shared(specific) === shared(live),
    graft(target, donor) {
      const given = sectionsOf(donor, isLocal);
      const unused = new Map(given.map(({ name, parts }) => [name, parts.filter(isLocalPart)]));
      /** One of a repeated key for each that the target has; without a key, all that the section has left. */
      const take = (name: string, key?: string): Part[] => {
        const left = unused.get(name) ?? [];
        if (key === undefined) return left.splice(0);
        const at = left.findIndex((part) => part.key === key);
        return at < 0 ? [] : left.splice(at, 1);
      };
      const result: string[] = [];
      let dropped = false;
      for (const { name, heading, parts: own } of sectionsOf(target, isLocal)) {
        const parts = own.flatMap((part) => (isLocalPart(part) ? take(name, part.key) : [part]));
        parts.splice(parts.findLastIndex((part) => !isBlank(part)) + 1, 0, ...take(name));
        dropped = own.some(isLocalPart) && parts.every(isBlank) && !unused.has(name) && !hasRest(heading);
        if (!dropped) result.push(...[heading ?? []].flat(), ...parts.map(({ text }) => text));
      }
      // The blank line that set off a last section goes with it.
      if (dropped && result.at(-1)?.trim() === "" && !/\n\s*\n$/.test(donor)) result.pop();
      for (const { name, heading } of given) {
        const lines = take(name).map(({ text }) => text);
        if (lines.length > 0) result.push(...(result.length > 0 ? [usualEnding(target)] : []), heading ?? "", ...lines);
      }
      return joinLines(result);
    },
  };
}

/** Whether a heading's line holds a key too, as git allows. */
function hasRest(heading: string | undefined): boolean {
  return Boolean(headingOf(bodyOf(heading ?? ""))?.rest);
}
