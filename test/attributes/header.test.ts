import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh } from "../support/fleet.ts";

describe("the header", () => {
  const HEADED =
    "#!/bin/sh\n# dotmgr\n##use not server\n##path ~/mac sys:macos\n##path ~/moved gui\n##set copy mode=600\n##end\n##only server\nx\n##end\n";
  test("chooses hosts, place and attributes, and stays in the file", () => {
    const { laptop, server } = fleet({ ".rc": HEADED });
    expect([laptop.read("moved"), laptop.isLink("moved"), laptop.mode("moved")]).toEqual([
      HEADED.replace("\nx", "\n#x"),
      false,
      0o600,
    ]);
    expect([laptop.has(".rc"), server.has(".rc"), server.has("moved")]).toEqual([false, false, false]);
    laptop.append("moved", "y\n");
    laptop.run("-G", "moved");
    expect([laptop.repo.read(".rc"), laptop.run("check").stderr]).toEqual([`${HEADED}y\n`, ""]);
  });
  test("gets file and line for its mistakes", () => {
    const host = fresh({
      ".a": "# dotmgr\n##set cpy\n##end\n",
      ".b": "# dotmgr\n##use gui\nx\n",
      ".c": "# dotmgr\nx\n",
    });
    expect(host.fails("-Sl")).toMatch(/\.a:2: unknown attribute.*\.b:1: this header has no ##end/s);
    expect(host.has(".c")).toBe(true);
  });
});

test("a faulty header is not recorded, and chattr says when a header wins", () => {
  const host = deployed({ ".h": "# dotmgr\n##set copy\n##end\n" });
  expect(host.run("chattr", "-copy", ".h").stderr).toContain(".h:2: the header sets copy too");
  host.edit(".h", "copy", "cpy");
  expect(host.fails("-G")).toMatch(/~\/.h:2: unknown attribute.*copy/s);
});
