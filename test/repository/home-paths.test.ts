import { describe, expect, test } from "vitest";
import { FILES, fleet } from "../support/fleet.ts";

describe("this machine's home stays out of the repository", () => {
  const UNIT = ".config/systemd/user/a.service";
  const WANTED = ".config/systemd/user/default.target.wants/a.service";
  test.each([
    ["home", (host) => host.path(UNIT)],
    ["the stage", (host) => host.stage.path(UNIT)],
  ])("with a link into %s", (_, target) => {
    const { laptop, server } = fleet({ [UNIT]: "unit\n", other: "other\n" });
    laptop.link(WANTED, target(laptop));
    laptop.run("-A", ".config/systemd");
    for (const host of [laptop, server]) host.run("sync");
    for (const host of [laptop, server]) {
      expect([host.repo.target(WANTED), host.target(WANTED), host.read(WANTED)]).toEqual([
        `~/${UNIT}`,
        host.path(UNIT),
        "unit\n",
      ]);
      host.run("status", "--check");
    }
    server.remove(WANTED);
    server.link(WANTED, server.path("other"));
    server.run("-G");
    expect(server.repo.target(WANTED)).toBe("~/other");
    server.run("undo");
    expect(server.git("status", "--porcelain")).toBe("");
    expect(laptop.exec("sh", ["-c", "dotmgr export | tar tv"]).stdout).toContain("a.service -> ../a.service");
  });
  test("with a path that the shell has expanded", () => {
    const { laptop, server } = fleet({ a: "a\n" });
    laptop.write("b", "b\n");
    laptop.run("chattr", `path=${laptop.path("x")}`, "a");
    laptop.run("-A", "--set", `path=${laptop.path("b")}`, "b");
    for (const host of [laptop, server]) host.run("sync");
    expect([server.repo.read(FILES), server.read("x")]).toEqual(["/a path=~/x\n/b path=~/b\n", "a\n"]);
  });
});
