import { decode } from "ini";
import { Problem } from "../problem.ts";
import { joinLines, splitLines, usualEnding } from "../text/lines.ts";

export interface IniEntry {
  section: string;
  key: string;
  value: string;
  file: string;
  line: number;
}

/**
 * Left to itself, `ini` cuts values at # and ;, turns some into booleans and numbers, and nests on dots. So it
 * only gets to read quoted values; any other value is all that follows the `=`.
 */
export function parseIni(text: string, file: string, complain: (problem: Problem) => void): IniEntry[] {
  const entries: IniEntry[] = [];
  let section = "";
  splitLines(text).forEach((whole, at) => {
    const body = whole.trim();
    if (/^([#;]|$)/.test(body)) return;
    const header = /^\[([^\]]*)\]\s*([#;].*)?$/.exec(body);
    const equals = body.indexOf("=");
    if (header) section = (header[1] as string).trim();
    else if (equals < 1) complain(new Problem("expected key = value, or [section]", { file, line: at + 1 }));
    else
      entries.push({
        section,
        key: body.slice(0, equals).trim(),
        value: unquoted(body.slice(equals + 1).trim()),
        file,
        line: at + 1,
      });
  });
  return entries;
}

function unquoted(raw: string): string {
  if (/^'[^']*'$/.test(raw)) return raw.slice(1, -1);
  if (!/^"(?:[^"\\]|\\.)*"$/.test(raw)) return raw;
  const value = String(decode(`value=${raw}`).value);
  // Quotes around something that is no valid escape sequence, such as a Windows path.
  return value === raw ? raw.slice(1, -1) : value;
}

/** `text` with a key set, in place if it has one, else at the end. */
export function withIniValue(text: string, section: string, key: string, value: string): string {
  const entries = parseIni(text, "", () => {});
  const lines = splitLines(text);
  const ending = usualEnding(text);
  const plain = value === value.trim() && !/^["']|[\r\n]/.test(value);
  const line = `${key} = ${plain ? value : JSON.stringify(value)}${ending}`;
  const old = entries.findLast((entry) => entry.section === section && entry.key === key);
  if (old) return old.value === value ? text : joinLines(lines.with(old.line - 1, line));
  // After a block, the section that is open may differ from host to host.
  const open = entries.at(-1)?.section === section && entries.at(-1)?.line === lines.length;
  return joinLines([...lines, ...(open ? [] : [`${text === "" ? "" : ending}[${section}]${ending}`]), line]);
}
