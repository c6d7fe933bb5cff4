import { Problem } from "../../problem.ts";
import { assignmentOf, type Extent, extentOf, headingOf, indentOf, isBlank, isRemark } from "../../text/keyed-lines.ts";
import { bodyOf, splitLines } from "../../text/lines.ts";
import type { IsLocal } from "./keys.ts";

/** A shared line, or a local key with all its lines. */
export interface Part {
  text: string;
  /** Set for a local key. */
  key: string | undefined;
}

interface Section {
  /** Tells it from all others, also from an earlier one with the same heading. */
  name: string;
  heading: string | undefined;
  parts: Part[];
}

/** The dotted form of git's `a "b"`, TOML's `a."b"` and `[a]`, and KDE's `a][b`. */
function dotted(name: string): string {
  return name
    .replace(/^\s*\[|\]\s*$/g, "")
    .replaceAll("][", ".")
    .replace(/\s*\.?\s*(?:"((?:\\.|[^"\\])*)"|'([^']*)')|\s*\.\s*/g, (_, double?: string, single?: string) => {
      return `.${double?.replace(/\\(.)/g, "$1") ?? single ?? ""}`;
    })
    .replace(/^\./, "")
    .trim();
}

/** Programs disagree on what ends a key, so a line has a name for each way to read it. */
function keysOf(body: string): string[] {
  const code = body.trim().replace(/^(?:export|declare -x|readonly|set)\s+/, "");
  const keys = [/^[^=]*/.exec(body.trim())?.[0], /^[^=]*/.exec(code)?.[0], assignmentOf(code)?.key];
  if (!/^\S*[^\s=:]\s*[=:]/.test(code) && !/^[\w ]+=/.test(code)) keys.push(/^\S*/.exec(code)?.[0]);
  return keys.flatMap((key) => (key ? [key.trim(), dotted(key.replace(/\[[^\]]*\]\s*$/, ""))] : []));
}

/** The keys that a line sets beside or inside its first: in an inline table, or as further words of the shell. */
function innerKeysOf(text: string, key: string): string[] {
  const code = text.replace(/([=:]\s*)(?:"(?:\\.|[^"\\])*"|'[^']*')/g, "$1''");
  if (!/^[^=]*=\s*[[{]/.test(code))
    return [...code.matchAll(/[\s;](\w+)=/g)].flatMap(([, name = ""]) => (name === key ? [] : name));
  const path = [key];
  let last = "";
  return [...code.slice(code.indexOf("=") + 1).matchAll(/["']?([\w.-]+)["']?\s*[=:]|[{}]/g)].flatMap(([mark, name]) => {
    if (mark === "{") path.push(last);
    else if (mark === "}") last = path.pop() ?? "";
    else last = name as string;
    return name === undefined ? [] : [...path, name].filter(Boolean).join(".");
  });
}

function unsure(cause: string, at: number, hint: string): Problem {
  return new Problem(`${cause}, so local= can't keep it out of the repository`, { line: at + 1, hints: [hint] });
}

/** By lines, not with a parser, since all that isn't a local key must come through byte for byte. */
export function sectionsOf(text: string, isLocal: IsLocal): Section[] {
  const lines = splitLines(text);
  const bodies = lines.map(bodyOf);
  const sections: Section[] = [{ name: "", heading: undefined, parts: [] }];
  /** The headings that are in force. For configparser an indented one is part of a value, and ends no section. */
  let open: { indent: number; names: string[] }[] = [];

  const counts = new Map<string, number>();

  const isLocalAt = (indent: number, keys: readonly string[]): boolean => {
    const headings = new Set([open.at(-1), open.findLast((heading) => heading.indent <= indent) ?? open[0]]);
    const names = [...headings].flatMap((heading) => heading?.names ?? []);
    if (names.length === 0) return keys.some(isLocal);
    const parents = names.flatMap((name) => name.split(".").map((_, at, parts) => parts.slice(0, at + 1).join(".")));
    return keys.some((key) => names.some((name) => isLocal(`${name}.${key}`)) || parents.some(isLocal));
  };

  for (let at = 0; at < lines.length; ) {
    const body = bodies[at] as string;
    const indent = indentOf(body);
    const heading = headingOf(body);
    const { parts, heading: above } = sections.at(-1) as Section;
    if (heading) {
      const name = dotted(heading.name);
      // For configparser, these keys are in every section.
      const names = name === "DEFAULT" ? bodies.flatMap((each) => headingOf(each)?.name ?? []) : [heading.name, name];
      open = [...open.filter((outer) => outer.indent < indent), { indent, names }];
      if (heading.rest !== "" && isLocalAt(indent, keysOf(heading.rest)))
        throw unsure("a local key stands on the line of its heading", at, "put it on a line of its own");
      counts.set(name, (counts.get(name) ?? 0) + 1);
      sections.push({ name: `${counts.get(name)} ${name}`, heading: lines[at++], parts: [] });
      continue;
    }
    if (isBlank(body) || isRemark(body)) {
      parts.push({ text: lines[at++] as string, key: undefined });
      continue;
    }

    const keys = keysOf(body);
    const key = keys.at(-1) ?? "";
    const extent = extentOf(bodies, at, body.includes("=") ? valueStart(body) : (assignmentOf(body)?.valueAt ?? 0));
    const local = isLocalAt(indent, keys);
    if (local && above?.trim().startsWith("[[") && !sections.at(-1)?.name.startsWith("1 "))
      throw unsure("a local key lies in a list of tables", at, "move it out of the list");
    if (local) requireClearEnd(bodies, at, extent);
    const end = local ? extent.end : sharedEnd(bodies, at, extent, (line) => isLocalAt(indent, keysOf(line)));
    if (!local && isLocalAt(indent, innerKeysOf(bodies.slice(at, end).join(" "), key)))
      throw unsure("a local key shares its line or value with others", at, "put it on a line of its own");
    for (const line of local ? [lines.slice(at, end).join("")] : lines.slice(at, end))
      parts.push({ text: line, key: local ? key.toLowerCase() : undefined });
    at = end;
  }
  return sections;
}

function valueStart(body: string): number {
  const { valueAt = 0 } = assignmentOf(body) ?? {};
  return /:\s/.test(body.slice(0, valueAt)) ? valueAt : (/^[^=]*=\s*/.exec(body)?.[0].length ?? 0);
}

function requireClearEnd(bodies: readonly string[], at: number, { end, doubtAt }: Extent): void {
  if (/<<-?\s*["']?\w+["']?\)?\s*$/.test(bodies[at] as string))
    throw unsure("this value is a here-document", at, "write it on one line");
  if (doubtAt !== undefined) {
    const hint = `line ${doubtAt + 1} may be part of it: close the value before that line, and indent both alike`;
    throw unsure("it is not clear where this value ends", at, hint);
  }
  if (bodies.slice(at + 1, end).some((body) => /^\s*([#;])\1(only|not|else|end)\b/.test(body)))
    throw unsure("this value has a block inside it", at, "put the block around the whole key");
}

/** Lines that may or may not belong to a shared value are read by themselves, so that no local key hides among them. */
function sharedEnd(bodies: readonly string[], at: number, extent: Extent, isLocal: (line: string) => boolean): number {
  const { end, doubtAt } = extent;
  const isString = /[=:]\s*("""|''')/.test(bodies[at] as string);
  if (doubtAt === undefined) return isString || !/[=:]\s*$/.test(bodies[at] as string) ? end : at + 1;
  if (bodies[doubtAt - 1]?.endsWith("\\") && isLocal(bodies[doubtAt] as string))
    throw unsure("it is not clear whether this line goes on from the last", doubtAt, "put a blank line before it");
  return doubtAt;
}

/** Refuses a new line that has what a pattern seems to mean, though it is no local key. */
export function requireNoNearMiss(
  edited: string,
  specific: string,
  isLocal: IsLocal,
  exactKeys: readonly string[],
): void {
  const known = new Set(splitLines(specific).map((line) => line.trim()));
  const sections = sectionsOf(edited, isLocal);
  const matchesAny = sections.some(({ parts }) => parts.some(({ key }) => key !== undefined));
  const refuse = (text: string, cause: string, hint: string): Problem =>
    unsure(cause, splitLines(edited).indexOf(text), hint);
  for (const { heading, parts } of sections) {
    const section = headingOf(bodyOf(heading ?? ""))?.name;
    for (const { text } of parts.filter((part) => part.key === undefined && !known.has(part.text.trim()))) {
      const code = text.replace(/^\s*[#;]+\s*/, "");
      const keys = /^(?:export\s+)?[^\s=]+\s*[=:]\s*\S/.test(code.trim()) ? keysOf(bodyOf(code)) : [];
      const named = keys.map((key) => (section === undefined ? key : `${dotted(section)}.${key}`));
      if (code !== text && specific !== "" && named.some(isLocal))
        throw refuse(text, "a local key is commented out here", "delete the line, or its value");
      const bare = keys.find((key) => exactKeys.includes(key.toLowerCase()));
      if (code === text && !matchesAny && bare !== undefined && section !== undefined)
        throw refuse(
          text,
          `"${bare}" stands in a section`,
          `name it with that section: local=${dotted(section)}.${bare}`,
        );
    }
  }
}
