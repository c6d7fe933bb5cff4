import { describe, expect, test } from "vitest";
import { bareRemote, deployed, fleet, joining, Machine, TAGS } from "../support/fleet.ts";
import { lastCommit } from "../support/history.ts";

const TEXT = "one\ntwo\nthree\nfour\nfive\n";

describe("-I", () => {
  test("starts a repository with a committed tags.conf, once", () => {
    const host = new Machine();
    host.run("-I");
    host.run("-I");
    expect([/^laptop:( laptop)?$/m.test(host.repo.read(TAGS)), host.git("rev-list", "--count", "HEAD")]).toEqual([
      true,
      "1\n",
    ]);
  });
  test("clones an empty remote, which the first -Gs fills and tracks", () => {
    const remote = bareRemote();
    const laptop = joining(remote, "laptop");
    laptop.run("-Gs");
    expect(laptop.git("rev-parse", "@{upstream}")).toBe(laptop.git("rev-parse", "HEAD"));
    expect(joining(remote, "server").read(TAGS)).toContain("laptop:");
  });
  test("finds the branch when the remote's HEAD names another", () => {
    const { laptop, remote } = fleet({ ".rc": TEXT });
    laptop.git("-C", remote, "symbolic-ref", "HEAD", "refs/heads/master");
    expect(joining(remote, "desktop").read(".rc")).toBe(TEXT);
  });
  test("never clones over a repository", () => {
    expect(deployed().fails("-I", bareRemote())).toContain("already in use");
  });
  test("never reads a URL as an option, and leaves nothing behind", () => {
    const host = new Machine();
    expect(host.fails("-I", "--", "--upload-pack=touch marker")).toContain("dotmgr: ");
    expect([host.has("marker"), host.repo.has("")]).toEqual([false, false]);
  });
  test("says plainly that the git identity is missing, and can be repeated", () => {
    const host = new Machine();
    const { env } = host;
    host.env = Object.fromEntries(Object.entries(env).filter(([name]) => !/^GIT_(AUTHOR|COMMITTER)/.test(name)));
    host.write(".gitconfig", "[user]\nuseConfigOnly = true\n");
    expect(host.fails("-I")).toContain("git doesn't know your name and email address");
    host.env = env;
    host.run("-I");
    expect(lastCommit(host)).toEqual(["Add tag configuration", TAGS]);
  });
});
