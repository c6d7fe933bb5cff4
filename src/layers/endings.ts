import { hunks, partners } from "../text/hunks.ts";
import { bodyOf, endingOf, splitLines, usualEnding } from "../text/lines.ts";
import type { Layer } from "./layer.ts";

/** The `eol` attribute. On the way back each untouched line regains its own ending. */
export function endingLayer(eol: string): Layer {
  return {
    forward: (source) => source.replace(/\r?\n/g, () => eol),
    back(source, edited) {
      const [old, now] = [splitLines(source), splitLines(edited.replaceAll(eol, "\n"))];
      const { oldOf } = partners(hunks(old.map(bodyOf), now.map(bodyOf)), old.length, now.length);
      const usual = usualEnding(source);
      return now
        .map((line, at) => bodyOf(line) + (endingOf(line) && (endingOf(old[oldOf[at] as number] ?? "") || usual)))
        .join("");
    },
  };
}

/** A section is followed by its closing marker, so its last line must end. */
export const finalEndingLayer: Layer = {
  forward: (source) => (source === "" || source.endsWith("\n") ? source : `${source}\n`),
  back: (source, edited) =>
    source === "" || source.endsWith("\n") || !/[^\n]\n$/.test(edited) ? edited : edited.slice(0, -1),
};
