import { describe, expect, test } from "vitest";
import { deployed, FILES, fresh } from "../support/fleet.ts";
import { BLOCK } from "../support/samples.ts";

describe("copy", () => {
  test("flows both ways, and chattr switches it with an edit in hand", () => {
    const host = deployed({ ".rc": BLOCK });
    host.append(".rc", "a\n");
    host.run("chattr", "copy", ".rc");
    expect([host.isLink(".rc"), host.repo.read(FILES)]).toEqual([false, "/.rc copy\n"]);
    host.edit(".rc", "a\n", "b\n");
    host.repo.edit(".rc", "one", "ONE");
    host.run("-G");
    expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([
      `${BLOCK.replace("one", "ONE").replace("\ns\n", "\n#s\n")}b\n`,
      `${BLOCK.replace("one", "ONE")}b\n`,
    ]);
    host.run("-Sl");
    const before = host.snapshot();
    host.run("-Sl");
    host.run("-G");
    expect(host.snapshot()).toEqual(before);
    host.run("chattr", "-copy", ".rc");
    expect(host.isLink(".rc")).toBe(true);
  });
  test("is the default under Library/Preferences, and with -A --copy", () => {
    const host = deployed({ "Library/Preferences/a.plist": "a" });
    host.write("my file", "x");
    host.run("-Ac", "--copy", "my file");
    expect([
      host.isLink("Library/Preferences/a.plist"),
      host.isLink("my file"),
      host.git("status", "--porcelain"),
    ]).toEqual([false, false, ""]);
  });
  test("stands in where no link can be made", () => {
    const host = fresh({ ".rc": "x\n" });
    host.env.TEST_NO_SYMLINKS = "1";
    host.run("-Sl");
    host.write("d/new", "new\n");
    host.run("-A", "d/new");
    for (const name of [".rc", "d/new"]) host.append(name, "y\n");
    host.run("-G");
    expect([host.isLink(".rc"), host.repo.read(".rc"), host.repo.read("d/new")]).toEqual([false, "x\ny\n", "new\ny\n"]);
  });
});
