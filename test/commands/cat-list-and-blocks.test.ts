import { expect, test } from "vitest";
import { deployed, fresh, TAGS } from "../support/fleet.ts";

test("cat shows a file as any host would get it", () => {
  const host = fresh({ [TAGS]: "laptop:\nmac: sys:macos\n", ".rc": "##only sys:osx\nx\n##end\n" });
  expect(host.run("cat", ".rc").stdout).toContain("\n#x\n");
  expect(host.run("cat", ".rc", "--host", "mac").stdout).toContain("\nx\n");
});

test("list shows what is managed, or what isn't", () => {
  const host = deployed({ ".config/a/rc": "" });
  for (const name of [".config/a/other", ".cache/x/y", ".loose"]) host.write(name, "");
  expect(host.run("list").stdout).toBe(`.config/a/rc\n${TAGS}\n`);
  expect(host.run("list", "--unmanaged").stdout).toBe(".cache/\n.config/a/other\n.local/\n.loose\n");
});

test("blocks is a table of blocks against hosts", () => {
  expect(fresh({ ".rc": "##only gui\n##else\n##end\n" }).run("blocks").stdout.trimEnd().split("\n")).toEqual([
    "file   block       laptop  server  desktop",
    ".rc:1  ##only gui  yes     -       yes",
    ".rc:2  ##else      -       yes     -",
  ]);
});
