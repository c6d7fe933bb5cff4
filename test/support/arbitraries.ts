import fc from "fast-check";

/** Seeded, so that a failure can be replayed. PROPERTY_RUNS multiplies the number of runs, for a longer search. */
export const runs = (count) => ({ seed: 20261220, numRuns: count * Number(process.env.PROPERTY_RUNS ?? 1) });

export const TAG_NAMES = ["a", "b", "c"];
export const tagSet = fc.subarray(TAG_NAMES);
export const ALL_TAG_SETS = [[], ["a"], ["b"], ["c"], ["a", "b"], ["a", "c"], ["b", "c"], TAG_NAMES];
export const condition = fc.constantFrom("a", "b", "c", "a b", "a+b", "a+!c", "!b");

/** Lines as `{ kind, text }`: plain text between blocks of one to three branches. */
export function blockFile(line, directive) {
  const text = (max) =>
    fc.array(line, { maxLength: max }).map((lines) => lines.map((body) => ({ kind: "text", text: body })));
  const mark = (words) => ({ kind: "directive", text: directive(words) });
  const branch = fc
    .tuple(fc.constantFrom("only", "not"), condition, text(3))
    .map(([keyword, tags, lines]) => [mark(`${keyword} ${tags}`), ...lines]);
  const block = fc
    .tuple(fc.array(branch, { minLength: 1, maxLength: 2 }), fc.option(text(2)))
    .map(([branches, otherwise]) => [
      ...branches.flat(),
      ...(otherwise ? [mark("else"), ...otherwise] : []),
      mark("end"),
    ]);
  return fc.array(fc.oneof(text(3), block), { maxLength: 5 }).map((parts) => parts.flat());
}

export const lineEdits = fc.array(fc.record({ kind: fc.constantFrom("insert", "delete", "change"), at: fc.nat(40) }), {
  minLength: 1,
  maxLength: 4,
});
