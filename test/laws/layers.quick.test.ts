import fc from "fast-check";
import { expect, test } from "vitest";
import { ENCODINGS } from "../../src/attributes/attributes.ts";
import { lensFor } from "../../src/layers/lens.ts";
import { cutSection } from "../../src/placements/section.ts";
import { ALL_TAG_SETS, blockFile, lineEdits, runs, tagSet } from "../support/arbitraries.ts";

const lens = (tags, attributes) => lensFor({ audience: { user: "u", tags }, attributes });
const forward = (generic, tags, attributes) =>
  lens(tags, attributes)
    .specialize(Buffer.from(generic), () => {})
    .toString();
const back = (generic, live, tags, attributes) =>
  lens(tags, attributes).generalize(Buffer.from(generic), Buffer.from(live), false).toString();
const textOf = (lines) => lines.map((line) => `${line}\n`).join("");
const hashed = (words) => `##${words}`;
const edited = (lines, edits) =>
  edits.reduce(
    (all, { kind, at }, n) =>
      all.toSpliced(at % (all.length + 1), kind === "insert" ? 0 : 1, ...(kind === "delete" ? [] : [`new${n}`])),
    lines,
  );

/** Law 2 allows a refusal where an edit straddles a hidden edge. */
function unlessUnclear(work) {
  try {
    return work();
  } catch (error) {
    fc.pre(!/not clear/.test(error.message));
    throw error;
  }
}

test.each([
  ["/*", "*/"],
  ["<!--", "-->"],
])("%s blocks: any line is one comment, and returns with nothing to compare it with", (open, close) => {
  const line = fc
    .array(fc.constantFrom("*", "/", "\\", "-", " ", "x", "~", open, close))
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const generic = textOf([`${open}##only a${close}`, ...lines, `${open}##end${close}`]);
      const specific = forward(generic, [], {});
      for (const wrapped of specific.split("\n").slice(0, -1))
        expect(wrapped.indexOf(close.slice(0, 2), open.length)).toBe(wrapped.length - close.length);
      expect(back("", specific, [], {})).toBe(generic);
    }),
    runs(500),
  );
});

test("strip: laws 1 to 3", () => {
  const strip = { strip: true };
  fc.assert(
    fc.property(blockFile(fc.constantFrom("", " ", "  ", "#"), hashed), tagSet, lineEdits, (lines, tags, edits) => {
      const generic = textOf(lines.map(({ kind, text }, at) => (kind === "text" ? `${text}line${at}` : text)));
      const specific = forward(generic, tags, strip);
      expect(back(generic, specific, tags, strip)).toBe(generic);
      const live = textOf(edited(specific.split("\n").slice(0, -1), edits));
      const result = unlessUnclear(() => back(generic, live, tags, strip));
      expect(forward(result, tags, strip)).toBe(live);
      const untouched = (text) =>
        text
          .split("\n")
          .filter((line) => !line.startsWith("new") && (live.includes(`${line}\n`) || !specific.includes(`${line}\n`)));
      for (const other of ALL_TAG_SETS)
        expect(untouched(forward(result, other, strip))).toEqual(untouched(forward(generic, other, strip)));
    }),
    runs(500),
  );
});

test("encoding and eol: laws 1 and 2", () => {
  const attributes = fc.record({ encoding: fc.constantFrom(...ENCODINGS), eol: fc.constantFrom("\n", "\r\n", "\r") });
  const text = fc.array(fc.constantFrom("é\n", "日\r\n", "x\n", "\n"), { minLength: 1 }).map((lines) => lines.join(""));
  fc.assert(
    fc.property(attributes, text, text, (form, generic, other) => {
      const { specialize, generalize } = lens([], form);
      expect(generalize(Buffer.from(generic), specialize(Buffer.from(generic)), false).toString()).toBe(generic);
      const live = specialize(Buffer.from(other));
      expect(specialize(generalize(Buffer.from(generic), live, false))).toEqual(live);
    }),
    runs(500),
  );
});

test("section: the rest of the file comes through byte for byte", () => {
  const bytes = fc.uint8Array({ min: 1 }).map((list) => Buffer.from([...list, 10]));
  fc.assert(
    fc.property(bytes, bytes, bytes, (head, section, tail) => {
      const cut = cutSection(Buffer.concat([cutSection(head, "#").embed(section), tail]), "#");
      expect([cut.part, cut.embed(undefined)]).toEqual([section, Buffer.concat([head, tail])]);
    }),
    runs(300),
  );
});

const jsonEdits = fc.array(
  fc.record({ kind: fc.constantFrom("set", "delete", "add"), at: fc.nat(20), value: fc.jsonValue({ maxDepth: 2 }) }),
  { maxLength: 3 },
);

test.each(["object", "array"])(
  "JSON %s: valid on every host, edits hold, and other hosts' members survive",
  (shape) => {
    const json = { json: true };
    const member = fc.record({
      value: fc.constantFrom("1", '"//"', "[1, 2]", '{\n    "x": null\n  }'),
      comma: fc.constantFrom(",", ""),
    });
    fc.assert(
      fc.property(
        blockFile(member, (words) => `  ////${words}`),
        tagSet,
        jsonEdits,
        fc.constantFrom(0, 4, "\t"),
        (lines, tags, edits, indent) => {
          fc.pre(lines.some(({ kind }) => kind === "directive"));
          const spell = ({ value, comma }, at) =>
            shape === "object" ? `  "k${at}": ${value}${comma}` : `  "k${at}"${comma}`;
          const body = textOf(lines.map(({ kind, text }, at) => (kind === "text" ? spell(text, at) : text)));
          const generic = shape === "object" ? `{\n${body}}\n` : `[\n${body}]\n`;
          const valueFor = (text, host) => JSON.parse(forward(text, host, json));
          const members = (value) => (shape === "object" ? Object.entries(value) : value.map((item) => [item, item]));

          const entries = members(valueFor(generic, tags));
          const own = new Set(entries.map(([key]) => key));
          edits.forEach(({ kind, at, value }, n) => {
            const place = at % (entries.length + 1);
            if (kind === "add" || !entries[place]) entries.splice(place, 0, [`new${n}`, value]);
            else entries.splice(place, 1, ...(kind === "set" ? [[entries[place][0], value]] : []));
          });
          const live = JSON.stringify(
            shape === "object" ? Object.fromEntries(entries.reverse()) : entries.map(([, item]) => item),
            undefined,
            indent,
          );
          const result = unlessUnclear(() => back(generic, live, tags, json));
          expect(valueFor(result, tags)).toEqual(JSON.parse(live));
          if (edits.length === 0) expect(result).toBe(generic);
          const foreign = (value) => members(value).filter(([key]) => /^k\d+$/.test(key) && !own.has(key));
          for (const other of ALL_TAG_SETS)
            expect(foreign(valueFor(result, other))).toEqual(foreign(valueFor(generic, other)));
        },
      ),
      runs(400),
    );
  },
);

test.each(["json", "ini"])("local keys in %s: none comes back, and -S keeps them all", (format) => {
  const attributes = { local: ["*.own*"], ...(format === "json" && { json: true }) };
  const sections = (keys) =>
    fc.dictionary(fc.constantFrom("a", "b", "c"), fc.dictionary(fc.constantFrom(...keys), fc.nat(3), { minKeys: 1 }));
  const spell = (value) =>
    format === "json"
      ? `${JSON.stringify(value, undefined, 2)}\n`
      : textOf(
          Object.entries(value).flatMap(([name, keys]) => [
            `[${name}]`,
            ...Object.entries(keys).map((pair) => pair.join("=")),
          ]),
        );
  const united = (one, other) =>
    Object.fromEntries(Object.keys({ ...one, ...other }).map((name) => [name, { ...one[name], ...other[name] }]));
  fc.assert(
    fc.property(sections(["x", "y"]), sections(["x", "y"]), sections(["own1", "own2"]), (before, after, local) => {
      const { generalize, reconcile } = lens([], attributes);
      const [generic, live] = [Buffer.from(spell(before)), Buffer.from(spell(united(after, local)))];
      const result = generalize(generic, live, false);
      expect(result.toString()).not.toContain("own");
      expect(reconcile(result, live)).toBe(live);
      const kept = reconcile(generic, live);
      expect([kept.toString().match(/own/g), reconcile(generic, kept)]).toEqual([live.toString().match(/own/g), kept]);
    }),
    runs(500),
  );
});
