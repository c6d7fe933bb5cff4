import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { deployed, fresh } from "../support/fleet.ts";
import { BASE, both } from "../support/versions.ts";

describe("something in the way", () => {
  test("a file or link is backed up and replaced", () => {
    const host = fresh({ ".a": "a\n", ".b": "b\n" });
    host.write(".a", "mine\n");
    host.link(".b", host.repo.path(".b"));
    const [a, b] = [...host.run("-Sl").stdout.matchAll(/backed up \S+ to (.*)/g)].map((match) => match[1]);
    expect([host.read(a), host.target(b)]).toEqual(["mine\n", host.repo.path(".b")]);
    expect([host.target(".a"), host.target(".b")]).toEqual([host.stage.path(".a"), host.stage.path(".b")]);
  });
  test("a folder is an error", () => {
    const host = fresh({ ".a": "a\n", ".b": "b\n" });
    host.write(".a/mine", "mine\n");
    expect(host.fails("-Sl")).toContain("~/.a: a folder is in the way");
    expect([host.read(".a/mine"), host.read(".b")]).toEqual(["mine\n", "b\n"]);
  });
  test("a parent that leads into the repository is not written through", () => {
    const host = fresh({ ".vim/rc": "rc\n" });
    host.link(".vim", host.repo.path(".vim"));
    expect(host.fails("-Sl")).toContain("leads into dotmgr's repository");
    expect(host.git("status", "--porcelain")).toBe("");
  });
  test("a parent that leads into the stage serves as the link", () => {
    const host = fresh({ ".vim/rc": "rc\n" });
    host.run("-S");
    host.link(".vim", host.stage.path(".vim"));
    host.run("-Sl");
    expect([host.read(".vim/rc"), host.stage.isLink(".vim/rc")]).toEqual(["rc\n", false]);
  });
});

test("a missing stage file or link is rebuilt, and is no deletion", () => {
  const host = deployed({ ".rc": BASE, ".other": "o\n" });
  host.stage.remove(".rc");
  fs.unlinkSync(host.path(".other"));
  host.run("-G");
  host.run("-Sl");
  expect([...both(host), host.read(".other")]).toEqual([BASE, BASE, "o\n"]);
});
