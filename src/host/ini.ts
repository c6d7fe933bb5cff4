import { decode } from "ini";
import { Problem } from "../problem.ts";
import { splitLines } from "../text/lines.ts";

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
