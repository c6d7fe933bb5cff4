import { expect, test } from "vitest";
import { FILES, fleet } from "../support/fleet.ts";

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
