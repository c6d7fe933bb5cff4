import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh } from "../support/fleet.ts";

const GENERIC = `{
  "theme": "dark",
  ////only gui
  "font": 14,
  ////else
  "font": 10,
  "beep": false,
  ////end
  "list": [
    "a",
    ////only server
    "s",
    ////end
    "b"
  ],
  "big": 12345678901234567890,
  "nested": {
    ////only server
    "port": 1
    ////end
  }
}
`;
const NAME = "settings.json";

/** As an app saves: parsed, changed, sorted and indented anew. */
function rewrite(host, change, name = NAME) {
  const value = JSON.parse(host.read(name).replace("12345678901234567890", '"BIG"'));
  change(value);
  const sorted = Object.fromEntries(Object.entries(value).sort());
  host.replace(name, JSON.stringify(sorted, undefined, 4).replace('"BIG"', "12345678901234567890"));
}

describe("strict JSON", () => {
  test("is valid on every host", () => {
    const { laptop, server } = fleet({ [NAME]: GENERIC });
    expect(JSON.parse(laptop.read(NAME))).toMatchObject({ font: 14, list: ["a", "b"], nested: {} });
    expect(JSON.parse(server.read(NAME))).toMatchObject({
      font: 10,
      beep: false,
      list: ["a", "s", "b"],
      nested: { port: 1 },
    });
  });
  test("reformatting alone is no change", () => {
    const host = deployed({ [NAME]: GENERIC });
    rewrite(host, () => {});
    const saved = host.read(NAME);
    host.run("-G");
    host.run("-Sl");
    host.run("status", "--check");
    expect([host.repo.read(NAME), host.read(NAME)]).toEqual([GENERIC, saved]);
  });
  test.each([
    ["a value in a block", (v) => (v.font = 16), '"font": 14', '"font": 16'],
    ["a removed key", (v) => delete v.theme, '  "theme": "dark",\n', ""],
    ["a new key", (v) => (v.themes = [1]), '"dark",\n', '"dark",\n  "themes": [\n    1\n  ],\n'],
    ["a new item", (v) => v.list.push("c"), '"b"\n', '"b",\n    "c"\n'],
    ["a key that another host's branch has", (v) => (v.beep = true), "14,\n", '14,\n  "beep": true,\n'],
    [
      "a key that another host's block has",
      (v) => (v.nested.port = 2),
      "1\n    ////end",
      '1\n    ////else\n    "port": 2,\n    ////end',
    ],
  ])("%s is all that comes back", (_, change, from, to) => {
    const host = deployed({ [NAME]: GENERIC });
    rewrite(host, change);
    const saved = host.read(NAME);
    host.run("-G");
    expect([host.repo.read(NAME), host.read(NAME)]).toEqual([GENERIC.replace(from, to), saved]);
  });
  test("removing what holds other hosts' keys is refused", () => {
    const host = deployed({ [NAME]: GENERIC });
    rewrite(host, (value) => delete value.nested);
    expect([host.fails("-G"), host.repo.read(NAME)]).toEqual([
      expect.stringContaining(`"nested" was removed`),
      GENERIC,
    ]);
  });
  test.each([GENERIC, '{"a": 1}', '// c\n{"a": 1}'])("half-written is refused with its position", (generic) => {
    const host = deployed({ [NAME]: generic });
    host.write(NAME, '{\n  "theme": "da');
    expect([host.fails("-G"), host.repo.read(NAME)]).toEqual([
      expect.stringContaining("settings.json:2: invalid JSON at column 12"),
      generic,
    ]);
  });
  test("can be added with blocks in it", () => {
    const host = deployed();
    host.write(NAME, GENERIC);
    host.run("-A", NAME);
    expect([host.repo.read(NAME), JSON.parse(host.read(NAME)).font]).toEqual([GENERIC, 14]);
  });
  test("check parses each host's", () => {
    const host = fresh({ [NAME]: GENERIC.replace("false", "nope"), "plain.json": "{,}" });
    expect(host.fails("check")).toMatch(/plain.json:1: invalid JSON.*settings.json:7: invalid JSON.*on server/s);
  });
});

test("JSON with comments keeps its directives", () => {
  const generic = '{\n  // bar\n  ////only server\n  "a": 1,\n  ////end\n  "url": "https://x"\n}\n';
  expect(deployed({ [NAME]: generic }).read(NAME)).toBe(generic.replace('\n  "a"', '\n//  "a"'));
});

describe("items of a list", () => {
  const LIST =
    '[\n {\n  "name": "a",\n  ////only server\n  "s": 1,\n  ////end\n  "k": 1\n },\n {\n  "name": "b",\n  "k": 2\n }\n]\n';
  test("keep other hosts' keys when one is inserted and the next edited", () => {
    const host = deployed({ [NAME]: LIST });
    host.write(NAME, '[{"name":"new","k":0},{"k":5,"name":"a"},{"name":"b","k":2}]');
    host.run("-G");
    expect(JSON.parse(host.run("cat", NAME, "--host=server").stdout)).toEqual([
      { name: "new", k: 0 },
      { name: "a", s: 1, k: 5 },
      { name: "b", k: 2 },
    ]);
  });
  test.each([
    [LIST, '[{"name":"b","k":3}]'],
    ['[\n////only gui\n"g",\n////end\n"shared"\n]\n', '["shared2"]'],
  ])("never pass them on to a neighbour", (generic, live) => {
    const host = deployed({ [NAME]: generic });
    host.write(NAME, live);
    host.fails("-G");
    expect(host.repo.read(NAME)).toBe(generic);
  });
});
