import { type StructuredPatchHunk, structuredPatch } from "diff";
import { splitLines } from "./lines.ts";

/** Myers' diff is quadratic in the number of edits; past this many, the file is shown as rewritten. */
const MOST_EDITS = 2000;

/** The hunks of a unified diff, line by line, without the two file headers. */
export function unifiedLines(before: string, after: string): string[] {
  const patch = structuredPatch("", "", before, after, "", "", { context: 3, maxEditLength: MOST_EDITS });
  return (patch?.hunks ?? [rewrite(before, after)]).flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => {
    const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
    return [`@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`].concat(lines);
  });
}

function rewrite(before: string, after: string): StructuredPatchHunk {
  const [old, now] = [splitLines(before), splitLines(after)];
  const marked = (sign: string, lines: string[]): string[] =>
    lines.flatMap((line) =>
      line.endsWith("\n") ? sign + line.slice(0, -1) : [sign + line, "\\ No newline at end of file"],
    );
  return {
    oldStart: 1,
    oldLines: old.length,
    newStart: 1,
    newLines: now.length,
    lines: marked("-", old).concat(marked("+", now)),
  };
}
