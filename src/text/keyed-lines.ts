/**
 * The grammar that INI, git's config, TOML, `.env` and YAML's mappings share: headings, keys and values. All of it
 * works on lines without their ending.
 */

export const indentOf = (body: string): number => body.search(/\S|$/);

export const isBlank = (body: string): boolean => body.trim() === "";

export const squeezed = (body: string): string => body.replace(/\s+/g, "");
export const isRemark = (body: string): boolean => /^\s*[#;]/.test(body);

interface Heading {
  /** All that stands between the outermost brackets. */
  name: string;
  /** What follows it, unless that is a remark. Git allows a key there. */
  rest: string;
}

const HEADING = /^\s*\[((?:"(?:\\.|[^"\\])*"|\]\[|[^\]])*\]?)\]\s*(?:[#;].*|(.*))$/s;

/** What stands in the shell's `[ -f x ]` and `[[ $- != *i* ]]`. */
const SHELL_TEST = /^\[?\s+(?:[-!$"']|\S+\s+(?:-\w\w|[!=]?=)\s)/;

export function headingOf(body: string): Heading | undefined {
  const [, name, rest = ""] = (body.includes("[") && HEADING.exec(body)) || [];
  if (name === undefined || SHELL_TEST.test(name)) return undefined;
  return /^(?:[\w-]+\s*(?:=|$)|$)/.test(rest) ? { name, rest } : undefined;
}

export interface Assignment {
  key: string;
  /** Where the value starts in the line. */
  valueAt: number;
}

const ASSIGNMENT = /^\s*("[^"]*"|'[^']*'|[^\s#;=:[][^=:]*)[=:][ \t]*/;

/** The first `=` or `:` ends the key, as in Python's configparser. */
export function assignmentOf(body: string): Assignment | undefined {
  const match = ASSIGNMENT.exec(body);
  return match ? { key: (match[1] as string).trim(), valueAt: match[0].length } : undefined;
}

export interface Extent {
  /** The line after the value's last. */
  end: number;
  /** The first of its lines that some programs would read as a key or heading of its own. */
  doubtAt?: number | undefined;
}

const LOOKS_LIKE_ENTRY = /^\s*(?:(?:export\s+)?[\w"][\w."-]*\s*(?:=|:(?:\s|$))|\[[\w .-]+(?:"[^"]*")?\]\s*(?:[#;]|$))/;

/** How far the value goes that starts in line `at`. */
export function extentOf(bodies: readonly string[], at: number, valueAt: number): Extent {
  const value = (bodies[at] as string).slice(valueAt).trimEnd();
  const triple = /^("""|''')/.exec(value)?.[0];
  if (triple) return { end: value.includes(triple, 3) ? at + 1 : after(bodies, at, (body) => body.includes(triple)) };

  const enclosed = enclosedEnd(bodies, at, value);
  const end = enclosed > at + 1 ? enclosed : continuedEnd(bodies, at);
  // After an empty value or the mark of YAML's text, deeper lines are nothing else.
  if (/^([|>][-+\d]*)?$/.test(value)) return { end };
  for (let line = at + 1; line < end; line++)
    if (LOOKS_LIKE_ENTRY.test(bodies[line] as string)) return { end, doubtAt: line };
  return { end };
}

/** The line after the first below `at` that closes the value. Without one, the opening was plain text. */
function after(bodies: readonly string[], at: number, closes: (body: string) => boolean): number {
  for (let line = at + 1; line < bodies.length; line++) if (closes(bodies[line] as string)) return line + 1;
  return at + 1;
}

function enclosedEnd(bodies: readonly string[], at: number, value: string): number {
  const quote = /^["'`]/.exec(value)?.[0];
  if (quote) {
    const closes = (text: string): boolean => (quote === "'" ? text : text.replace(/\\./g, "")).includes(quote);
    return closes(value.slice(1)) ? at + 1 : after(bodies, at, closes);
  }
  const opened = (text: string): number => {
    const code = text.replace(/"(?:\\.|[^"\\])*"|'[^']*'|(?:^|\s)#.*/g, "");
    return code.replace(/[^[{(]/g, "").length - code.replace(/[^\]})]/g, "").length;
  };
  let depth = /^\$?[[{(]/.test(value) ? opened(value) : 0;
  if (depth <= 0) return at + 1;
  return after(bodies, at, (body) => {
    depth += opened(body);
    return depth <= 0;
  });
}

/** A value goes on after a backslash, and on deeper lines and YAML's items, also past blank lines and remarks. */
function continuedEnd(bodies: readonly string[], at: number): number {
  const indent = indentOf(bodies[at] as string);
  let end = at + 1;
  for (let line = end; line < bodies.length; line++) {
    const body = bodies[line] as string;
    const escaped = line === end && /(?<!\\)(?:\\\\)*\\$/.test(bodies[line - 1] as string);
    if (!escaped && (isBlank(body) || isRemark(body))) continue;
    const isItem = indentOf(body) === indent && /^\s*-(\s|$)/.test(body);
    if (!escaped && !isItem && indentOf(body) <= indent) break;
    end = line + 1;
  }
  return end;
}
