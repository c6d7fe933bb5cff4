import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh } from "../support/fleet.ts";

describe("-D", () => {
  test("removes link and stage file, of all files if none is named", () => {
    const host = deployed({ ".a": "a\n", "d/b": "b\n" });
    host.run("-D", ".a");
    expect([host.has(".a"), host.stage.has(".a"), host.repo.has(".a"), host.has("d/b")]).toEqual([
      false,
      false,
      true,
      true,
    ]);
    host.run("-D");
    expect([host.stage.files(), host.has("d/b")]).toEqual([[], false]);
  });
  test("backs up an edit, and with -r the repository's copy", () => {
    const host = deployed({ ".a": "a\n" });
    host.append(".a", "edit\n");
    host.run("-Dr", ".a");
    expect([host.repo.has(".a"), host.backups().sort()]).toEqual([false, ["a\n", "a\nedit\n"]]);
  });
  test("--keep leaves a regular file", () => {
    const host = deployed({ ".a": "a\n" });
    host.run("-Dc", "--keep", ".a");
    expect([host.read(".a"), host.isLink(".a"), host.git("log", "-1", "--format=%s")]).toEqual([
      "a\n",
      false,
      "Remove .a\n",
    ]);
  });
  test("leaves a file that isn't ours", () => {
    const host = fresh({ ".a": "a\n" });
    host.write(".a", "mine\n");
    host.run("-D");
    expect(host.read(".a")).toBe("mine\n");
  });
});

describe("what the user has taken back", () => {
  test("by -D --keep is left alone by sync", () => {
    const { laptop } = fleet({ ".rc": "a\n" });
    laptop.run("-D", "--keep", ".rc");
    laptop.append(".rc", "mine\n");
    expect([laptop.run("sync").stderr, laptop.read(".rc")]).toEqual([
      expect.stringContaining("dotmgr -Sl .rc"),
      "a\nmine\n",
    ]);
    laptop.run("-Dr", ".rc");
    expect([laptop.run("sync").stderr, laptop.read(".rc")]).toEqual(["", "a\nmine\n"]);
  });
});
