import fc from "fast-check";
import { expect, test } from "vitest";
import { lensFor } from "../../src/layers/lens.ts";
import { ALL_TAG_SETS, blockFile, lineEdits, runs, tagSet } from "../support/arbitraries.ts";

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  latin1: (text) => Buffer.from(text, "latin1"),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

const world = fc.constantFrom("#", '"', "//", "--", ";", "%", "!").chain((leader) => {
  const awkward = [
    "",
    " ",
    "x",
    " x",
    "  x",
    "\tx",
    "é",
    "[[",
    `${leader}`,
    `${leader}x`,
    `${leader} x`,
    `${leader}end`,
    `${leader}only a`,
    `${leader}${leader}endless`,
  ];
  return fc.record({
    leader: fc.constant(leader),
    lines: blockFile(fc.constantFrom(...awkward), (words) => leader + leader + words),
    ending: fc.constantFrom("\n", "\r\n"),
    final: fc.boolean(),
    encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
    tags: tagSet,
  });
});

const lens = (tags) => lensFor({ audience: { user: "u", tags }, attributes: {} });
const forward = (generic, tags) => lens(tags).specialize(generic, () => {});
const bytesOf = ({ ending, final, encoding }, lines) =>
  ENCODINGS[encoding](["first", ...lines].join(ending) + (final ? ending : ""));
const specificLines = (lines, tags) =>
  forward(Buffer.from(`${lines.join("\n")}\n`), tags)
    .toString()
    .split("\n")
    .slice(0, lines.length);

test("law 1: generalizing an unedited file gives back its bytes", () => {
  fc.assert(
    fc.property(world, (w) => {
      const generic = bytesOf(
        w,
        w.lines.map(({ text }) => text),
      );
      expect(lens(w.tags).generalize(generic, forward(generic, w.tags), false)).toEqual(generic);
    }),
    runs(1000),
  );
});

test("law 1 holds for any bytes", () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom("\n##only a\n", "\n##end\n", "\r", "\n", "\ufeff").map(Buffer.from),
  );
  fc.assert(
    fc.property(fc.array(piece).map(Buffer.concat), (generic) => {
      expect(lens([]).generalize(generic, forward(generic, []), false)).toEqual(generic);
    }),
    runs(1000),
  );
});

test("laws 2 and 3: edits hold, and every host gets exactly those edits", () => {
  fc.assert(
    fc.property(world, lineEdits, fc.boolean(), (w, edits, typeLeader) => {
      // The model edits the generic and the specific lines side by side; dotmgr sees only the latter.
      const source = w.lines.map(({ text }) => text);
      const generic = bytesOf(w, source);
      const live = specificLines(source, w.tags);
      const kinds = w.lines.map(({ kind }) => kind);
      edits.forEach(({ kind, at: anywhere }, number) => {
        const at = anywhere % (source.length + 1);
        if (kind !== "insert" && kinds[at] !== "text") return;
        const removed = kind === "insert" ? 0 : 1;
        const added = kind === "delete" ? [] : [`new${number} é`];
        source.splice(at, removed, ...added);
        kinds.splice(at, removed, ...added.map(() => "text"));
        live.splice(at, removed, ...added.map((text) => (typeLeader ? specificLines(source, w.tags)[at] : text)));
      });
      const result = lens(w.tags).generalize(generic, bytesOf(w, live), false);
      expect(forward(result, w.tags)).toEqual(bytesOf(w, specificLines(source, w.tags)));
      for (const tags of ALL_TAG_SETS) expect(forward(result, tags)).toEqual(forward(bytesOf(w, source), tags));
    }),
    runs(1500),
  );
});

test("law 3: changing a condition changes no line of its block", () => {
  fc.assert(
    fc.property(world, fc.nat(), (w, pick) => {
      const source = w.lines.map(({ text }) => text);
      const openings = w.lines.flatMap(({ kind, text }, at) => (kind === "directive" && / /.test(text) ? [at] : []));
      fc.pre(openings.length > 0);
      const at = openings[pick % openings.length];
      const changed = `${w.leader}${w.leader}not c+!a`;
      const live = specificLines(source, w.tags).with(at, changed);
      expect(lens(w.tags).generalize(bytesOf(w, source), bytesOf(w, live), false)).toEqual(
        bytesOf(w, source.with(at, changed)),
      );
    }),
    runs(1500),
  );
});
