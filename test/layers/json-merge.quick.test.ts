import { describe, expect, test } from "vitest";
import { mergeJson } from "../../src/layers/json/merge.ts";

describe("plain JSON", () => {
  test.each([
    ["a new layout and a new value", '{"a":1,"b":1}', '{\n "b": 2,\n "a": 1\n}', '{"a":1,"b":2}'],
    ["a new value and a new layout", '{\n "b": 2,\n "a": 1\n}', '{"a":3,"b":1}', '{"a":3,"b":2}'],
    ["two new layouts", '{"a":3,"b":1}', '{ "b": 1, "a": 1 }', '{ "b": 1, "a": 3 }'],
    ["two values for one key", '{"a":3,"b":1}', '{\n "b": 1,\n "a": 2\n}', undefined],
  ])("merging %s", (_, mine, theirs, merged) => {
    expect(mergeJson('{\n "b": 1,\n "a": 1\n}', mine, theirs)).toBe(merged);
  });
});
