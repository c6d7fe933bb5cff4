import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet } from "../support/fleet.ts";

const NAME = "settings.json";
const FIRST = '{\n  "b": 1,\n  "a": 1\n}\n';
const SORTED = '{\n\t"a": 1,\n\t"b": 1\n}';

test.each([
  ["sorted and indented anew", SORTED, ""],
  ["sorted, as a copy", SORTED, "*.json copy\n"],
  ["given a byte order mark", `\ufeff${FIRST}`, ""],
  ["given CRLF", FIRST.replaceAll("\n", "\r\n"), ""],
  ["without its last line break", FIRST.trimEnd(), ""],
])("plain JSON that is only %s travels there and back", (_, saved, rules) => {
  const { laptop, server } = fleet({ [NAME]: FIRST, [FILES]: rules });
  laptop.replace(NAME, saved);
  for (const host of [laptop, server]) host.run("sync");
  expect([server.read(NAME), server.repo.read(NAME)]).toEqual([saved, saved]);
  server.write(NAME, FIRST);
  for (const host of [server, laptop]) host.run("sync");
  expect(laptop.read(NAME)).toBe(FIRST);
});

test.each([["sync"], ["-Sl"], ["-G"]])("a reformatted live file meets another host's edit in %s", (command) => {
  const { laptop, server } = fleet({ [NAME]: FIRST });
  laptop.write(NAME, SORTED);
  server.edit(NAME, '"b": 1', '"b": 2');
  server.run("sync");
  if (command !== "sync") laptop.git("pull", "--quiet");
  laptop.run(command);
  for (const host of [laptop, server]) host.run("sync");
  expect([laptop.read(NAME), server.read(NAME)]).toEqual(Array(2).fill(SORTED.replace('"b": 1', '"b": 2')));
});

test("two hosts that reformat differently settle on the first to arrive", () => {
  const { laptop, server } = fleet({ [NAME]: FIRST });
  laptop.write(NAME, SORTED);
  server.write(NAME, '{"a":1,"b":1}');
  for (const host of [laptop, server, laptop]) host.run("sync");
  expect([laptop.read(NAME), server.read(NAME)]).toEqual([SORTED, SORTED]);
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
});
