import { assignmentOf, extentOf, headingOf, indentOf } from "../../text/keyed-lines.ts";

/** A line that is neither blank nor a comment, with its position in the file. */
export interface CodeLine {
  at: number;
  body: string;
}

/** A section or a key. One that holds no further keys has a value, on all its lines. */
export interface Entry {
  /** In lower case, as git and configparser write it. */
  key: string;
  lines: [CodeLine, ...CodeLine[]];
  valueAt: number;
  children: Entry[] | undefined;
}

/** A command, or a variable that is made of others. */
const SHELL_CODE = /^\s*(?:(?:export|alias|set|local|let)\s|\w+=.*[$`])/;

/** The tree of an INI, TOML or YAML file; undefined for one with any line whose order may matter. */
export function entriesOf(lines: readonly CodeLine[]): Entry[] | undefined {
  const bodies = lines.map(({ body }) => body);
  const top: Entry[] = [];
  let section: Entry | undefined;
  for (let at = 0; at < lines.length; ) {
    const line = lines[at] as CodeLine;
    const heading = headingOf(line.body);
    if (heading?.rest === "") {
      section = { key: `[${heading.name.trim()}]`, lines: [line], valueAt: line.body.length, children: [] };
      top.push(section);
      at++;
      continue;
    }
    const isSwitch = section !== undefined && /^\s*[\w.-]+\s*$/.test(line.body);
    const assignment = isSwitch ? { key: line.body.trim(), valueAt: line.body.length } : assignmentOf(line.body);
    if (!assignment || (!section && SHELL_CODE.test(line.body)) || /^\s*-\s/.test(line.body)) return undefined;
    const { end } = extentOf(bodies, at, assignment.valueAt);
    const below = lines.slice(at + 1, end);
    const nests = below.length > 0 && /:\s*$/.test(line.body) && assignment.valueAt === line.body.length;
    (section?.children ?? top).push({
      key: assignment.key.toLowerCase(),
      lines: [line, ...below],
      valueAt: assignment.valueAt,
      children: nests ? entriesOf(below) : undefined,
    });
    if (section) for (const each of [line, ...below]) section.lines.push(each);
    at = end;
  }
  return top;
}

/** Equal for entries that differ only in spacing and in the order of different keys. */
export function meaningOf({ lines: [first, ...below], valueAt, children }: Entry): string {
  if (children) return meaningOfAll(children);
  const margin = indentOf(below[0]?.body ?? "");
  const rest = below.map(({ body }) => `${indentOf(body) - margin} ${body.trim()}`);
  return JSON.stringify([first.body.slice(valueAt).trim(), ...rest]);
}

export function meaningOfAll(entries: readonly Entry[]): string {
  const sorted = entries.toSorted((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  return `{${sorted.map((entry) => JSON.stringify(entry.key) + meaningOf(entry))}}`;
}
