import { expect, test } from "vitest";
import { fleet } from "../support/fleet.ts";
import { followHint, syncAll } from "../support/hints.ts";

function twoConflicts() {
  const { laptop, server } = fleet({ ".a": "a\n", ".b": "b\n", ".other": "" });
  server.publish({ ".a": "their a\n", ".b": "their b\n" });
  for (const name of ["a", "b"]) {
    laptop.write(`.${name}`, `my ${name}\n`);
    laptop.run("-Gc");
  }
  expect(laptop.fails("sync")).toContain("dotmgr resolve .a .b");
  return { laptop, server };
}
const TEXT = "one\ntwo\nthree\nfour\nfive\n";

test.each([
  [".a", ".b"],
  [".b", ".a"],
])("conflicts from two commits are settled one at a time: %s, then %s", (first, second) => {
  const { laptop, server } = twoConflicts();
  expect(laptop.run("resolve", first, "--theirs").stderr).toContain(`dotmgr resolve ${second}`);
  expect(laptop.run("status").stdout.match(/resolve \S+/g)).toEqual([`resolve ${second}`]);
  laptop.run("resolve", second, "--mine");
  syncAll(laptop, server);
  expect([server.read(first), server.read(second), laptop.state.has("decisions")]).toEqual([
    `their ${first[1]}\n`,
    `my ${second[1]}\n`,
    false,
  ]);
});

test("a decision can be made anew, and lapses when the file changes again", () => {
  const { laptop, server } = twoConflicts();
  laptop.run("resolve", ".a", "--theirs");
  server.publish({ ".a": "their newer a\n" });
  expect(laptop.fails("sync")).toContain("dotmgr resolve .a .b");
  laptop.run("resolve", ".a", "--theirs");
  const { stderr } = laptop.run("resolve", ".a", "--mine");
  laptop.env.EDITOR = "sed -i -e '/^<<</,/^>>>/cboth'";
  followHint(laptop, stderr, "settle it");
  expect([laptop.read(".a"), laptop.read(".b")]).toEqual(["my a\n", "both\n"]);
});

test("a save hook works while the user merges by hand", () => {
  const { laptop } = twoConflicts();
  const hook = "echo saved >> ~/.other && env -u DOTMGR_LOCK timeout 60 dotmgr -G ~/.other 2>> ~/said";
  laptop.write("editor", `#!/bin/sh\n${hook} && echo both > "$1"\n`, 0o755);
  laptop.env.EDITOR = laptop.path("editor");
  laptop.run("resolve");
  expect([".a", ".b", ".other"].map((name) => laptop.repo.read(name))).toEqual(["both\n", "both\n", "saved\nsaved\n"]);
  expect(laptop.read("said")).toBe("");
});

test("an edit over several commits meets a deletion once", () => {
  const { laptop, server } = fleet({ ".rc": "one\n" });
  server.publish({ ".rc": null });
  for (const line of ["two\n", "three\n"]) {
    laptop.append(".rc", line);
    laptop.run("-Gc");
  }
  laptop.fails("sync");
  expect(laptop.run("resolve", ".rc", "--mine").stdout.match(/backed up/g)).toHaveLength(1);
  expect(laptop.read(".rc")).toBe("one\ntwo\nthree\n");
});

test("a conflict with the remote shows in status and diff, and can be settled by editing", () => {
  const { laptop, server } = fleet({ ".rc": TEXT });
  server.publish({ ".rc": TEXT.replace("two", "theirs") });
  laptop.edit(".rc", "two", "mine");
  laptop.fails("-Gs");
  expect(laptop.expecting(1, ["status", "--check"]).stdout).toContain("dotmgr resolve .rc");
  expect(laptop.run("diff").stdout).toMatch(/changed here.*\+mine.*on the remote.*\+theirs/s);
  laptop.write(".rc", `${TEXT}six\n`);
  laptop.run("sync");
  expect(laptop.read(".rc")).toBe(`${TEXT.replace("two", "theirs")}six\n`);
});
