import { bodyOf, endingOf } from "../text/lines.ts";
import type { Audience } from "./condition.ts";
import { judge, type Outline } from "./parse.ts";

function mapInactive({ lines, blocks }: Outline, audience: Audience, change: (body: string) => string): string[] {
  const result = lines.slice();
  for (const { active, at, until } of judge(blocks, audience)) {
    for (let index = at + 1; !active && index < until; index++) {
      const line = lines[index] as string;
      result[index] = change(bodyOf(line)) + endingOf(line);
    }
  }
  return result;
}

/** The outline's lines, one for one, with the inactive ones commented out. */
export function specializeLines(generic: Outline, audience: Audience): string[] {
  return mapInactive(generic, audience, generic.syntax.deactivate);
}

/** Lines that specialize to those of `specific`, for reading what other hosts have. Only the generic file has their very bytes. */
export function unspecializeLines(specific: Outline, audience: Audience): string[] {
  // As an edit of an indented line, no line is taken for a note.
  return mapInactive(specific, audience, (body) => specific.syntax.activate(body, " x"));
}
