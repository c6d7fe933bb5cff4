import { expect, test } from "vitest";
import { deployed, FILES, TAGS } from "../support/fleet.ts";
import { BLOCK } from "../support/samples.ts";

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
