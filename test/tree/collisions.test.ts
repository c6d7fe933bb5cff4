import { describe, expect, test } from "vitest";
import { FILES, Folder, fresh, scratch } from "../support/fleet.ts";

describe("a file that leaves or moves", () => {
  test.each([".a path=.b", ".a path=.b/inner"])("%s is refused before anything is written", (rule) => {
    const host = fresh({ ".a": "a\n", ".b": "b\n", ".c": "c\n", [FILES]: `##only gui\n${rule}\n##end\n` });
    expect(host.fails("-Sl")).toMatch(/target of both .a and .b|lies inside ~\/.b/);
    expect([host.stage.has(".a"), host.has(".b"), host.has(".c")]).toEqual([false, rule.includes("inner"), true]);
    expect(host.fails("check")).toContain("on laptop, desktop");
  });
});

test("a link and a file through it can't arrive together", () => {
  const outside = new Folder(scratch());
  const host = fresh({ z: "x\n", [FILES]: "z path=door/z\n" });
  host.repo.link("door", outside.root);
  host.fails("-Sl");
  expect(outside.files()).toEqual([]);
});
