import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";
import { BASE, BOTH, both, CLASH, MINE, situation, THEIRS } from "../support/versions.ts";

describe("a regular file where the link was", () => {
  test.each([
    ["-G", MINE],
    ["-S", BASE],
  ])("is the live file for %s", (action, generic) => {
    const host = deployed({ ".rc": BASE });
    host.replace(".rc", MINE);
    host.run(action);
    expect([...both(host), host.isLink(".rc")]).toEqual([generic, MINE, true]);
  });
  test("is merged with a later edit on the stage", async () => {
    const host = deployed({ ".rc": BASE });
    host.replace(".rc", MINE);
    await new Promise((wake) => setTimeout(wake, 30));
    host.stage.write(".rc", THEIRS);
    host.run("-G");
    expect(both(host)).toEqual([BOTH, BOTH]);
  });
  test("stays as it is in a conflict", () => {
    const host = situation(THEIRS, BASE);
    host.replace(".rc", CLASH);
    host.fails("-Sl");
    expect([host.read(".rc"), host.isLink(".rc")]).toEqual([CLASH, false]);
  });
  test("is foreign if there never was a link", () => {
    const host = fresh({ ".rc": BASE });
    host.run("-S");
    host.write(".rc", "the distribution's\n");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(BASE);
  });
});

describe("a save by rename is the newest text", () => {
  testWith("sed")("also after an edit through the link", () => {
    const { laptop } = fleet({ ".zshrc": "a\n" });
    laptop.exec("sh", ["-c", "echo oops=1 >> .zshrc; sed -i /oops/d .zshrc"]);
    expect(laptop.run("diff").stdout).not.toContain("+oops");
    laptop.run("sync");
    expect([laptop.read(".zshrc"), laptop.git("show", "origin/main:.zshrc"), laptop.isLink(".zshrc")]).toEqual([
      "a\n",
      "a\n",
      true,
    ]);
    expect(laptop.backups()).toEqual(["a\noops=1\n"]);
  });
  test("for undo, which takes no older text from under it", () => {
    const generic = "##only extra\nx\n##else\ny\n##end\nz\n";
    const host = deployed({ f: generic });
    host.run("tags", "add", "extra");
    host.run("-Sl");
    host.replace("f", host.read("f").replace("z", "Z"));
    expect(host.fails("undo")).toContain("~/f: changed after that run");
    host.run("undo", "--force");
    host.run("-G");
    expect([host.repo.read("f"), host.read("f"), host.backups()]).toEqual([
      generic,
      generic.replace("\nx", "\n#x"),
      ["##only extra\nx\n##else\n#y\n##end\nZ\n"],
    ]);
  });
});
