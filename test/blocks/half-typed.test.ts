import { describe, expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";

describe("a half-typed block", () => {
  const RC = "a=1\nb=2\n##only gui\nc=3\n##end\n";
  test.each(["##only corp\n", "##only laptop\n", "##only corp\nnew\n##else\n"])(
    "%j above another is not recorded",
    (typed) => {
      const host = deployed({ f: RC });
      host.write("f", typed + RC);
      expect([host.fails("-G", "f"), host.read("f"), host.repo.read("f")]).toEqual([
        expect.stringContaining("f:1: this block has no ##end"),
        typed + RC,
        RC,
      ]);
      host.edit("f", "a=1\n", "a=1\n##end\n");
      host.run("-G", "f");
      expect(host.repo.read("f")).toBe(typed + RC.replace("a=1\n", "a=1\n##end\n"));
    },
  );
  test("nor is an end that was cut, to be pasted later", () => {
    const host = deployed({ f: `##only gui\nx\n##end\n${RC}` });
    host.write("f", `##only gui\nx\n${RC}`);
    expect(host.fails("-G", "f")).toContain("has no ##end");
  });
  test.each([
    ["a new branch with new lines", RC.replace("##only gui", "##only corp\nn=1\n##only gui"), []],
    ["two new branches", RC.replace("a=1\nb=2\n", "##only corp\na=1\n##only gui\nb=2\n##end\n"), []],
    ["a branch split in two", RC.replace("c=3\n", "c=3\n##only corp\nd=4\n"), []],
    ["a new branch around old lines, with --force", `##only corp\n${RC}`, ["--force"]],
  ])("is not %s", (_, saved, flags) => {
    const host = deployed({ f: RC });
    host.write("f", saved);
    host.run("-G", "f", ...flags);
    expect(host.repo.read("f")).toBe(saved);
  });
  test("whose end is typed above lines that dotmgr commented out leaves no comment for all", () => {
    const host = deployed({ f: "##only corp\na=1\nb=2\n##only gui\nc=3\n##end\n" });
    host.edit("f", "#a=1\n", "#a=1\n##end\n");
    expect([host.fails("-G", "f"), host.repo.read("f")]).toEqual([
      expect.stringContaining("f:4: "),
      expect.not.stringContaining("#b=2"),
    ]);
  });
});
