import { expect, test } from "vitest";
import { parseData } from "../../src/text/data.ts";
import { DEEP, nested } from "../support/nesting.ts";

const indented = (depth) => Array.from({ length: depth }, (_, at) => `${" ".repeat(at)}a:\n`).join("");

test.each([
  ["JSON", "json", (depth) => `{\n"a": ${nested("[", "]", depth - 1)}}`, 2],
  ["YAML in brackets", "yaml", (depth) => `b: 1\na: ${nested("[", "]", depth - 1)}`, 2],
  ["YAML lists", "yaml", (depth) => `a:\n${nested("- ", "", depth - 1)}`, 2],
  ["indented YAML", "yaml", indented, 502],
  ["TOML in brackets", "toml", (depth) => `b = 1\na = ${nested("[", "]", depth - 1)}`, 2],
  ["dotted TOML", "toml", (depth) => `b = 1\n${"a.".repeat(depth - 1)}a = 1`, 2],
])("%s may nest 500 deep, and no deeper", (_, format, text, line) => {
  expect(parseData(text(500), format)).toHaveProperty("a");
  expect(() => parseData(text(501), format)).toThrow(DEEP);
  expect(() => parseData(text(5000), format)).toThrow(expect.objectContaining({ line }));
});
