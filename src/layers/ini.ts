import { bodyOf, joinLines, splitLines, usualEnding } from "../text/lines.ts";
import type { IsLocal, LocalKeys } from "./local-keys.ts";

interface Line {
  text: string;
  /** Set for a local key. */
  key: string | undefined;
}

interface Section {
  name: string;
  heading: string | undefined;
  lines: Line[];
}

/** By lines, not with `ini`, since all that isn't a local key must come through byte for byte. */
function sectionsOf(text: string, isLocal: IsLocal): Section[] {
  const sections: Section[] = [{ name: "", heading: undefined, lines: [] }];
  for (const line of splitLines(text)) {
    const name = /^\s*\[(.*)\]\s*$/.exec(line)?.[1];
    const section = sections.at(-1) as Section;
    const key = /^\s*([^\s#;=][^=]*)=/.exec(line)?.[1]?.trim();
    const local =
      key !== undefined &&
      (section.name === "" ? isLocal(key) : isLocal(`${section.name}.${key}`) || isLocal(section.name));
    const last = section.lines.at(-1);
    if (last?.key !== undefined && continues(last.text, line)) last.text += line;
    else if (name !== undefined) sections.push({ name, heading: line, lines: [] });
    else section.lines.push({ text: line, key: local ? key : undefined });
  }
  return sections;
}

/** A value goes on after a backslash, and on lines indented deeper than its key. */
function continues(value: string, line: string): boolean {
  return /\\\r?\n$/.test(value) || (line.trim() !== "" && line.search(/\S/) > value.search(/\S/));
}

const isBlank = ({ text }: Line): boolean => text.trim() === "";
const holdsLocal = ({ lines }: Section): boolean => lines.some(({ key }) => key !== undefined);
const holdsShared = ({ lines }: Section): boolean => lines.some((line) => line.key === undefined && !isBlank(line));

export function localIniKeys(isLocal: IsLocal): LocalKeys {
  const shared = (text: string): string =>
    sectionsOf(text, isLocal)
      .filter(holdsShared)
      .flatMap(({ name, lines }) => [
        name,
        ...lines.filter((line) => line.key === undefined && !isBlank(line)).map((line) => bodyOf(line.text)),
      ])
      .join("\n");

  return {
    sameOtherwise: (specific, live) => shared(specific) === shared(live),
    graft(target, donor) {
      const given = sectionsOf(donor, isLocal);
      const unused = new Set(given.flatMap(({ lines }) => lines.filter(({ key }) => key !== undefined)));
      const take = (name: string, key?: string): Line[] => {
        const lines = given.filter((section) => section.name === name).flatMap((section) => section.lines);
        return lines.filter((line) => (key === undefined || line.key === key) && unused.delete(line));
      };
      const result: string[] = [];
      let dropped = false;
      for (const section of sectionsOf(target, isLocal)) {
        const lines = section.lines.flatMap((line) => (line.key === undefined ? [line] : take(section.name, line.key)));
        lines.splice(lines.findLastIndex((line) => !isBlank(line)) + 1, 0, ...take(section.name));
        dropped = holdsLocal(section) && lines.every(isBlank) && !given.some(({ name }) => name === section.name);
        if (!dropped) result.push(...[section.heading ?? []].flat(), ...lines.map(({ text }) => text));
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
