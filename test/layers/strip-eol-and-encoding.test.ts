import { expect, test } from "vitest";
import { CONFIG, deployed, FILES, TAGS } from "../support/fleet.ts";
import { BLOCK } from "../support/samples.ts";

const withStray = (text) => Buffer.concat([Buffer.from("# caf\xe9\n", "latin1"), Buffer.from(text)]);

test.each([
  ["raw", BLOCK, BLOCK],
  ["strip", BLOCK, "one\nl\ntwo\n"],
  ["comment=REM", "REMREMonly server\ns\n", "REMREMonly server\nREMs\n"],
  ["eol=crlf", "one\ntwo\r\n", "one\r\ntwo\r\n"],
  ["encoding=utf-8-bom", "é\n", "\ufeffé\n"],
  ["encoding=utf-16-le-bom eol=crlf", "é\n", Buffer.from("\ufeffé\r\n", "utf16le")],
  ["encoding=utf-16-be", "é\n", Buffer.from("é\n", "utf16le").swap16()],
])("%s shapes the live file, and an edit comes back in the generic form", (rule, generic, live) => {
  const host = deployed({ f: generic, [FILES]: `/f ${rule}\n`, [TAGS]: "laptop:\n" });
  expect(host.bytes("f")).toEqual(Buffer.from(live));
  host.write(
    "f",
    Buffer.concat([
      host.bytes("f"),
      rule.includes("16") ? Buffer.from(rule.includes("le") ? "z\0" : "\0z") : Buffer.from("z"),
    ]),
  );
  host.run("-G");
  expect(host.repo.read("f")).toBe(`${generic}z`);
});

test("with strip, lines that straddle a block's edge unevenly are refused", () => {
  const host = deployed({ f: "a\n##only gui\ng1\ng2\n##end\nz\n", [FILES]: "/f strip\n" });
  host.write("f", "A\nG\nZ\n");
  expect(host.fails("-G")).toContain("not clear which hosts");
});

test("one Latin-1 byte in a comment changes nothing else, in any file", () => {
  const host = deployed({
    [CONFIG]: withStray("[vars]\nname = Zoë 日本\n"),
    [TAGS]: withStray("laptop: büro\n"),
    [FILES]: withStray("/größe template\n"),
    größe: withStray("ü {{ name }}\n##only büro\nx\n##end\n"),
  });
  expect(host.bytes("größe")).toEqual(withStray("ü Zoë 日本\n##only büro\nx\n##end\n"));
  host.append("größe", "ß\n");
  host.run("-G");
  host.run("tags", "add", "été");
  expect([host.repo.bytes("größe"), host.repo.bytes(TAGS)]).toEqual([
    withStray("ü {{ name }}\n##only büro\nx\n##end\nß\n"),
    withStray("laptop: büro été\n"),
  ]);
});
