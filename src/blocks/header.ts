import { Problem } from "../problem.ts";
import { bodyOf, escapeRegExp, splitLines } from "../text/lines.ts";
import { syntaxOf } from "./syntax.ts";

interface HeaderLine {
  keyword: "use" | "path" | "set" | "watch";
  rest: string;
  line: number;
}

/** The lines from `# dotmgr` to the `##end` after it. Positions count from 0, and `to` is past the end. */
export interface Header {
  leader: string;
  from: number;
  to: number;
  entries: HeaderLine[];
}

const OPENING = /^(?:(?:#!|<\?xml).*(?:\r\n?|\n))?[ \t]*(\S+)[ \t]+dotmgr[ \t]*(?:\*\/|-->)?[ \t]*(?:\r\n?|\n)/;

export function mayHaveHeader(text: string): boolean {
  return OPENING.test(text.slice(0, 1024));
}

export function findHeader(lines: readonly string[]): Header | undefined {
  const opening = OPENING.exec(lines.slice(0, 2).join("").slice(0, 1024));
  if (!opening) return undefined;
  const from = splitLines(opening[0]).length - 1;
  const syntax = syntaxOf(opening[1] as string);
  const pattern = new RegExp(
    `^[ \\t]*${escapeRegExp(syntax.prefix)}(use|path|set|watch)\\b(.*?)${escapeRegExp(syntax.suffix)}[ \\t]*$`,
  );
  const entries: HeaderLine[] = [];
  for (let at = from + 1; at < lines.length; at++) {
    const body = bodyOf(lines[at] as string);
    const [, keyword, rest = ""] = pattern.exec(body) ?? [];
    const directive = syntax.directive(body);
    if (keyword) entries.push({ keyword: keyword as HeaderLine["keyword"], rest: rest.trim(), line: at + 1 });
    else if (directive?.keyword === "end") return { leader: syntax.leader, from, to: at + 1, entries };
    else if (directive || !(body.trim() === "" || syntax.isComment(body))) break;
  }
  if (entries.length === 0) return undefined;
  throw new Problem(`this header has no ${syntax.prefix}end`, {
    line: from + 1,
    hints: ["close it before the file's first other line"],
  });
}
