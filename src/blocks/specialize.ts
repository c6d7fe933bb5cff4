import { bodyOf, endingOf } from "../text/lines.ts";
import type { Audience } from "./condition.ts";
import { judge, type Outline } from "./parse.ts";

/** The outline's lines, one for one, with the inactive ones commented out. */
export function specializeLines({ lines, syntax, blocks }: Outline, audience: Audience): string[] {
  const specific = lines.slice();
  for (const { active, at, until } of judge(blocks, audience)) {
    for (let index = at + 1; !active && index < until; index++) {
      const line = lines[index] as string;
      specific[index] = syntax.deactivate(bodyOf(line)) + endingOf(line);
    }
  }
  return specific;
}
