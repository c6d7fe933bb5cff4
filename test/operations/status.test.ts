import { describe, expect, test } from "vitest";
import { fleet, TAGS } from "../support/fleet.ts";
import { untidy } from "../support/untidy.ts";

const TEXT = "one\ntwo\nthree\n";
const states = (host) =>
  Object.fromEntries(JSON.parse(host.run("status", "--json").stdout).files.map(({ path, state }) => [path, state]));

describe("status", () => {
  test("names each state, and changes nothing", () => {
    const host = untidy();
    const before = host.snapshot();
    for (const [path, state] of Object.entries(states(host))) expect(state).toBe(path === TAGS ? "clean" : path);
    expect(host.run("status").stdout).toMatch(/^~\/edited +edited here +dotmgr -G edited$/m);
    expect([host.attempt("status", "--check").status, host.attempt("status", "--check", "clean").status]).toEqual([
      1, 0,
    ]);
    expect(host.snapshot()).toEqual(before);
  });
  test("gives commands that settle each file", () => {
    const host = untidy();
    host.env.EDITOR = "echo merged >";
    host.repo.write("error", TEXT);
    for (const { command } of JSON.parse(host.run("status", "--json").stdout).files)
      if (command) host.exec("sh", ["-c", command]);
    host.run("status", "--check");
    expect(host.read("conflict")).toBe("merged\n");
  });
  test("says how far git is ahead and behind", () => {
    const { laptop, server } = fleet({ ".rc": TEXT });
    server.publish({ ".new": "" });
    laptop.append(".rc", "x\n");
    laptop.run("-Gc");
    laptop.git("fetch");
    expect(JSON.parse(laptop.run("status", "--json").stdout).git).toEqual({
      upstream: "origin/main",
      ahead: 1,
      behind: 1,
      uncommitted: 0,
    });
    expect(laptop.run("status").stdout).toContain("1 commit ahead of origin/main, 1 commit behind");
  });
});
