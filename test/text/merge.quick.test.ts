import fc from "fast-check";
import { expect, test } from "vitest";
import { hunks } from "../../src/text/hunks.ts";
import { merge } from "../../src/text/merge.ts";
import { lineEdits, runs } from "../support/arbitraries.ts";

const words = fc.array(fc.constantFrom(..."abcdefgh"), { maxLength: 30, size: "max" });

test("hunks turn one list into the other", () => {
  fc.assert(
    fc.property(words, words, (before, after) => {
      const patched = hunks(before, after).reduceRight(
        (list, h) => list.toSpliced(h.from, h.to - h.from, ...after.slice(h.newFrom, h.newTo)),
        before,
      );
      expect(patched).toEqual(after);
    }),
    runs(1000),
  );
});

test("a merge holds every line that either side added", () => {
  fc.assert(
    fc.property(words, lineEdits, lineEdits, (base, ...sides) => {
      const text = (lines) => lines.map((line) => `${line}\n`).join("");
      const [mine, theirs] = sides.map((edits, side) =>
        edits.reduce(
          (lines, { kind, at }, n) =>
            lines.toSpliced(
              at % (lines.length + 1),
              kind === "insert" ? 0 : 1,
              ...(kind === "delete" ? [] : [`${side}.${n}`]),
            ),
          base,
        ),
      );
      const merged = merge(text(base), text(mine), text(theirs));
      fc.pre(merged.kind === "merged");
      const added = (lines) => lines.filter((line) => line.includes(".")).sort();
      expect(added(merged.text.split("\n"))).toEqual(added([...mine, ...theirs]));
    }),
    runs(1000),
  );
});
