import { describe, expect, test } from "vitest";
import { fleet } from "../support/fleet.ts";
import { midRebase } from "../support/history.ts";

const TEXT = "one\ntwo\nthree\nfour\nfive\n";

describe("-Ss with uncommitted changes", () => {
  const pulling = (word) => {
    const { laptop, server } = fleet({ ".rc": TEXT, ".other": "o\n" });
    server.publish({ ".rc": TEXT.replace("one", "ONE") });
    laptop.edit(".rc", word, "mine");
    laptop.run("-G");
    laptop.repo.write(".other", "staged\n");
    laptop.git("add", ".other");
    return laptop;
  };
  test.each(["five", "two"])("keeps one to line %s, uncommitted", (word) => {
    const laptop = pulling(word);
    laptop.run("-Ss");
    expect(laptop.read(".rc")).toBe(TEXT.replace("one", "ONE").replace(word, "mine"));
    expect([laptop.git("status", "--porcelain"), laptop.git("stash", "list")]).toEqual(["M  .other\n M .rc\n", ""]);
  });
  test("takes the pull back if they conflict", () => {
    const laptop = pulling("one");
    expect(laptop.fails("-Ss")).toContain("changed both here and on the remote");
    expect([laptop.read(".rc"), laptop.repo.read(".rc")]).toEqual(Array(2).fill(TEXT.replace("one", "mine")));
    expect([laptop.git("status", "--porcelain"), laptop.git("stash", "list")]).toEqual(["M  .other\n M .rc\n", ""]);
  });
  test("does not let the remote overwrite an ignored file", () => {
    const { laptop, server } = fleet({ ".gitignore": "new\n" });
    server.publish({ new: "theirs\n" });
    laptop.write("new", "mine\n");
    laptop.run("-A", "new");
    laptop.fails("-Ss");
    expect([laptop.read("new"), laptop.repo.read("new")]).toEqual(["mine\n", "mine\n"]);
  });
});

test("a rebase that the user began is left to them; a killed dotmgr's is taken back", () => {
  const { laptop, server } = fleet({ ".rc": TEXT });
  server.publish({ ".rc": TEXT.replace("one", "theirs") });
  laptop.edit(".rc", "one", "mine");
  laptop.run("-Gc");
  expect(() => laptop.git("pull", "--rebase")).toThrow("Update .rc");
  expect(laptop.fails("-S")).toContain("a rebase is under way");
  laptop.repo.write(".git/dotmgr-rebase", "");
  expect(laptop.run("-S").stderr).toContain("took back a pull");
  expect([midRebase(laptop), laptop.read(".rc")]).toEqual([false, TEXT.replace("one", "mine")]);
});

describe("syncing stops", () => {
  test("on a detached HEAD, before it commits", () => {
    const { laptop } = fleet({ ".rc": TEXT });
    laptop.git("checkout", "--detach");
    laptop.append(".rc", "x\n");
    expect(laptop.fails("-Gs")).toContain("not on a branch");
    laptop.run("-V", "switch", "main");
    laptop.run("sync");
    expect(laptop.git("show", "origin/main:.rc")).toBe(`${TEXT}x\n`);
  });
  test("rather than bring back commits that were purged", () => {
    const { laptop, server } = fleet();
    laptop.publish({ ".oops": "x" });
    server.run("sync");
    laptop.git("push", "--force", "origin", "HEAD~:main");
    expect(server.fails("sync")).toContain("no longer has commits");
    server.run("-V", "pull", "--rebase");
    server.run("sync");
    expect(server.has(".oops")).toBe(false);
  });
  test("if the remote's branch was renamed", () => {
    const { laptop, remote } = fleet();
    laptop.git("-C", remote, "branch", "-m", "main", "trunk");
    expect(laptop.fails("sync")).toContain("--set-upstream-to origin/trunk");
  });
});
