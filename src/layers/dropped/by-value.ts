import { attempt, Problem } from "../../problem.ts";
import { patch } from "../json/patch.ts";
import { canonical, mendCommas, toValue, treeOf } from "../json/value.ts";
import { shownText, visibility } from "../strip.ts";
import type { Placer } from "./by-line.ts";
import { placeByLine } from "./by-line.ts";

/** JSON with comments, saved by a program that writes plain JSON. */
export const placeByValue: Placer = (seen, live, setting) => {
  const read = (text: string) => toValue(treeOf(text, "with comments"), text);
  const placed = attempt(() => {
    const wanted = read(live);
    const patched = patch(seen, wanted);
    const shown = shownText(visibility(patched, setting));
    // Commas that suit this host may not suit the others, so they are never mended here.
    const allowsTrailing = mendCommas(shownText(seen)) !== shownText(seen);
    const isSound = mendCommas(shown, allowsTrailing) === shown && canonical(read(shown)) === canonical(wanted);
    return isSound ? patched : undefined;
  });
  if (placed instanceof Problem) return undefined;
  return placed ?? placeByLine(seen, live, setting);
};
