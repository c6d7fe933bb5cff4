import { describe, expect, test } from "vitest";
import { mergeJson } from "../src/layers/json/merge.ts";
import { deployed, FILES, fleet, fresh } from "./support/fleet.ts";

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

describe("plain JSON", () => {
  test.each(["", "// dotmgr\n////set mode=600\n////end\n"])(
    "an edit comes back as it was saved, after the header %j",
    (header) => {
      const host = deployed({ [NAME]: `${header}{\n  "b": 1,\n  "a": 1.0\n}\n` });
      const saved = '{\n\t"a": 1,\n\t"b": 2\n}\n';
      host.replace(NAME, saved);
      host.run("-G");
      expect([host.repo.read(NAME), host.read(NAME)]).toEqual([header + saved, saved]);
    },
  );
  test("travels at any depth, unless it is half-written", () => {
    const deep = (value) => "[".repeat(50_000) + value + "]".repeat(50_000);
    const { laptop, server } = fleet({ [NAME]: deep(1) });
    laptop.write(NAME, deep(2));
    for (const host of [laptop, server]) host.run("sync");
    server.run("check");
    expect(server.read(NAME) === deep(2)).toBe(true);
    laptop.write(NAME, deep(3).slice(0, -1));
    laptop.fails("-G");
  });
  test.each([
    ["a new layout and a new value", '{"a":1,"b":1}', '{\n "b": 2,\n "a": 1\n}', '{"a":1,"b":2}'],
    ["a new value and a new layout", '{\n "b": 2,\n "a": 1\n}', '{"a":3,"b":1}', '{"a":3,"b":2}'],
    ["two new layouts", '{"a":3,"b":1}', '{ "b": 1, "a": 1 }', '{ "b": 1, "a": 3 }'],
    ["two values for one key", '{"a":3,"b":1}', '{\n "b": 1,\n "a": 2\n}', undefined],
  ])("merging %s", (_, mine, theirs, merged) => {
    expect(mergeJson('{\n "b": 1,\n "a": 1\n}', mine, theirs)).toBe(merged);
  });
});

test("JSON with comments keeps its directives", () => {
  const generic = '{\n  // bar\n  ////only server\n  "a": 1,\n  ////end\n  "url": "https://x"\n}\n';
  expect(deployed({ [NAME]: generic }).read(NAME)).toBe(generic.replace('\n  "a"', '\n//  "a"'));
});

describe("local keys", () => {
  test.each([
    [
      "strict JSON",
      "a.json",
      '{\n  "a": 1,\n  "b": 1\n}\n',
      '{\n  "a": 2,\n  "recent": ["x"],\n  "b": 1,\n  "window": {"x": 777}\n}\n',
      '"b": 1',
      '"b": 3',
    ],
    [
      "JSON with comments",
      "a.json",
      '{\n  // c\n  "a": 1,\n  "b": 1\n}\n',
      '{\n  // c\n  "a": 2,\n  "b": 1,\n  "window.x": 777\n}\n',
      '"b": 1',
      '"b": 3',
    ],
    ["INI", "a.ini", "[main]\na=1\nb=1\n", "recent=x\n[main]\na=2\nb=1\n\n[window]\nx=777\n", "b=1", "b=3"],
  ])("of %s never reach the repository, and -S keeps them", (_, name, generic, live, from, to) => {
    const host = deployed({ [name]: generic, [FILES]: "a.* local=window.*,recent\n" });
    host.write(name, live.replace("2", "1"));
    host.run("status", "--check");
    host.write(name, live);
    host.run("-G");
    expect([host.repo.read(name), host.read(name)]).toEqual([generic.replace("1", "2"), live]);
    host.repo.edit(name, from, to);
    host.run("-S");
    expect(host.read(name)).toMatch(new RegExp(`${to}.*777`, "s"));
    host.run("-S", "--force");
    host.run("-G");
    expect([host.read(name).includes("777"), host.repo.read(name)]).toEqual([
      true,
      generic.replace("1", "2").replace(from, to),
    ]);
  });
  test("stay out when a file is added", () => {
    const host = deployed();
    host.write("a.json", '{\n  "a": 1,\n  "token": "x"\n}\n');
    host.run("-A", "--local=token", "a.json");
    expect([host.repo.read("a.json"), JSON.parse(host.read("a.json")).token]).toEqual(['{\n  "a": 1\n}\n', "x"]);
  });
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

test("a local INI value stays local with all its lines", () => {
  const host = deployed();
  host.write("a.ini", "[G]\nrecent =\n\t/private1\n\t/private2\nlast = a\\\nb\nsize = 1\n");
  host.run("-A", "--local=G.recent,G.last", "a.ini");
  expect(host.repo.read("a.ini")).toBe("[G]\nsize = 1\n");
});

test("local keys survive a first deployment and a move", () => {
  const host = fresh({ "c.json": '{"a": 1}', [FILES]: "c.json local=w\n" });
  host.write("c.json", '{"a": 0, "w": 5}');
  host.run("-Sl");
  host.run("chattr", "path=d.json", "c.json");
  expect(JSON.parse(host.read("d.json"))).toEqual({ a: 1, w: 5 });
});

test.each([
  ["y.yaml local=w", "a: 1\nw: 2\n", "neither"],
  ["y.json local=w", '[{"w": 2}]', "neither"],
  ["y.json section", '"b": 2', "no comments"],
])("%s is refused where it can't work", (rule, text, message) => {
  expect(fresh({ [rule.split(" ")[0]]: text, [FILES]: rule }).fails("-Sl")).toContain(message);
});
