import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { quoteWord } from "../../src/attributes/attributes.ts";
import { patternFor, withRule, withRuleEdits } from "../../src/attributes/editing.ts";
import { parseRules, RuleSet } from "../../src/attributes/rules.ts";
import { runs } from "../support/arbitraries.ts";

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((list) => list.join(""));
const pattern = joined(["a", "b", "a", "/", "/", "*", "**", "?", "[ab]", "\\*", "\\ ", " "], 5);
const path = fc
  .tuple(fc.array(joined(["a", "b", "a", "*", " "], 2), { minLength: 1, maxLength: 3 }), fc.constantFrom("", "/"))
  .map(([names, end]) => names.join("/") + end);

const attributes = (rules, path) => JSON.parse(JSON.stringify(new RuleSet(parseRules(rules, "f")).attributesOf(path)));

test("the index finds the rules that trying each would find", () => {
  fc.assert(
    fc.property(fc.array(pattern), fc.array(path), (patterns, paths) => {
      const rules = parseRules(patterns.map((each) => `${quoteWord(each)} raw\n`).join(""), "f");
      const set = new RuleSet(rules);
      for (const each of paths) expect(set.covering(each)).toEqual(rules.filter((rule) => rule.covers(each)));
    }),
    runs(5000),
  );
});

test("a file's attributes are found without trying other files' rules", () => {
  const tried = new Set();
  const text = Array.from(
    { length: 1000 },
    (_, at) => `/d/f${at} mode=600\nn${at} raw\n/d${at}/* copy\n*.x${at}y strip\n`,
  );
  const rules = parseRules(text.join(""), "f").map((rule) => ({
    ...rule,
    covers: (each) => tried.add(rule.pattern) && rule.covers(each),
  }));
  expect([new RuleSet(rules).attributesOf("d/f7"), [...tried]]).toEqual([{ mode: 0o600 }, ["/d/f7"]]);
  expect(new RuleSet(rules).attributesOf("d7/n7.x7y")).toEqual({ copy: true, strip: true });
});

test("many edits of files.conf at once are the same as one after another", () => {
  const edit = fc.tuple(
    fc.constantFrom("a", "a b", 'a" b', "a*", "a\\ b", "c/").map(patternFor),
    fc.subarray(["raw", "mode=600", "-copy"], { minLength: 1 }),
  );
  const start = fc.constantFrom("", "/a raw # why\n##only x\n/a copy\n##end\n", '"/a b" copy\r\n/c/ mode=700');
  fc.assert(
    fc.property(start, fc.array(edit), (text, edits) => {
      const result = withRuleEdits(text, edits);
      expect(result).toBe(edits.reduce((all, each) => withRule(all, ...each), text));
      for (const each of edits.slice(-1)) expect(withRule(result, ...each).trim()).toBe(result.trim());
    }),
    runs(500),
  );
});

describe("files.conf", () => {
  test.each([
    ["*.conf copy", "a/b.conf", { copy: true }],
    ["/b.conf copy", "a/b.conf", {}],
    ["a/ copy\na/b -copy # why", "a/b", { copy: false }],
    ['"my dir/*" comment=# raw', "my dir/x", { comment: "#", raw: true }],
    ['x comment=\\"', "x", { comment: '"' }],
    [".ssh mode=700", ".ssh/config", {}],
    [".ssh/** mode=600", ".ssh/a/key", { mode: 0o600 }],
    ["a mode=600\na -mode", "a", {}],
    ['.config/app path="~/Library/My App"', ".config/app/x/y", { path: "~/Library/My App/x/y" }],
    ["app/* path=~/b", "app/x/y", { path: "~/b/x/y" }],
    ["A ignore", "a", {}],
  ])("%j gives %s %j", (rules, path, expected) => expect(attributes(rules, path)).toEqual(expected));

  test("writing a rule keeps comments and blocks, and makes it the last word", () => {
    const text = "# mine\n/a copy raw # why\n##only x\n/a copy\n##end";
    expect(withRule(text, "/a", ["-copy"])).toBe("# mine\n/a raw # why\n##only x\n/a copy\n##end\n/a -copy\n");
    expect(withRule('"/a b" mode=600\n', "/a b", ["mode=644", "copy"])).toBe('"/a b" mode=644 copy\n');
  });
});
