import { generalize } from "../blocks/generalize.ts";
import { outline } from "../blocks/parse.ts";
import { specializeLines } from "../blocks/specialize.ts";
import type { Layer, Setting } from "./layer.ts";

/** Tag blocks, with inactive lines commented out. */
export function commentLayer({ audience, attributes }: Setting): Layer {
  const leader = attributes.comment;
  return {
    forward(source, warn) {
      const found = outline(source, leader);
      if (!found) return source;
      found.warnings.forEach(warn);
      return specializeLines(found, audience).join("");
    },
    back: (source, edited, force) => generalize(source, edited, { audience, leader, force }),
  };
}
