import { describe, expect, test } from "vitest";
import { parseIni } from "../../src/host/ini.ts";

describe("settings", () => {
  test.each([
    ["#ff0000", "#ff0000"],
    ["a; b # c", "a; b # c"],
    ["true", "true"],
    ['"null"', "null"],
    ["'1.0'", "1.0"],
    ['" a\\tb "', " a\tb "],
    ['"C:\\Users"', "C:\\Users"],
    ['"a" and "b"', '"a" and "b"'],
    ["a=b\\;", "a=b\\;"],
  ])("the value %s is read as %j", (raw, value) => {
    expect(parseIni(`[a.b]\nkey = ${raw}\n`, "f", expect.fail)).toMatchObject([{ section: "a.b", key: "key", value }]);
  });
});
