import { describe, expect, test } from "vitest";
import { FILES, fresh } from "../support/fleet.ts";

describe("exact and remove", () => {
  test("take away what they name, with backups, and spare ignored files", () => {
    const host = fresh({ "d/kept": "", [FILES]: "d exact\n*.local ignore\n/.old remove\n/.cache/*/junk remove\n" });
    const unwanted = ["d/stray", "d/sub/stray", ".old/a", ".cache/x/junk"];
    for (const name of [...unwanted, "d/sub/x.local", ".cache/x/other"]) host.write(name, name);
    host.link("d/link", host.path(".cache"));
    expect(host.run("status").stdout).toMatch(/~\/d\/stray +must go/);
    host.run("-Sl");
    expect([host.files("d"), host.files(".cache"), host.has(".old")]).toEqual([
      ["d/kept", "d/sub/x.local"],
      [".cache/x/other"],
      false,
    ]);
    expect(host.backups().sort()).toEqual(unwanted.toSorted());
    expect(host.run("-Sl").stdout).toBe("");
    host.run("undo");
    expect(unwanted.map((name) => host.read(name))).toEqual(unwanted);
  });
  test("never touch dotmgr's own folders", () => {
    const host = fresh({ ".local/bin/x": "", [FILES]: ".local exact\n.config exact\n/.local/share remove\n" });
    host.write(".config/dotmgr/local.ini", "");
    host.run("-Sl");
    host.run("-Sl");
    expect([
      host.git("status", "--porcelain"),
      host.has(".config/dotmgr/local.ini"),
      host.read(".local/bin/x"),
      host.backups(),
    ]).toEqual(["", true, "", []]);
  });
});
