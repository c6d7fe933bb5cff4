import { describe, expect, test } from "vitest";
import { deployed, fleet } from "../support/fleet.ts";

const TEXT = "one\ntwo\nthree\nfour\n";

describe.each(["the live file", "a commit", "an uncommitted change"])("resolve, where %s conflicts,", (kind) => {
  function conflicted() {
    const { laptop, server } = fleet({ ".rc": TEXT });
    laptop.write(".rc", `zero\n${TEXT}`.replace("three", "mine"));
    server.publish({ ".rc": `${TEXT}five\n`.replace("three", "theirs") });
    if (kind !== "the live file") laptop.run(kind === "a commit" ? "-Gc" : "-G");
    expect(laptop.fails("-Ss")).toContain("dotmgr resolve .rc");
    return { laptop, server };
  }
  const result = (word) => `zero\n${TEXT}five\n`.replace("three", word);

  test.each(["mine", "theirs"])("--%s wins the disputed lines, and the rest is merged", (side) => {
    const { laptop, server } = conflicted();
    laptop.run("resolve", ".rc", `--${side}`);
    expect([laptop.read(".rc"), laptop.backups().join()]).toEqual([result(side), expect.stringContaining("mine")]);
    laptop.run("sync");
    server.run("sync");
    expect([server.read(".rc"), laptop.git("stash", "list")]).toEqual([result(side), ""]);
  });
  test("the editor works on a scratch copy, and markers left in it change nothing", () => {
    const { laptop } = conflicted();
    laptop.env.EDITOR = "sed -i s/^theirs/half/";
    expect(laptop.fails("resolve", ".rc")).toMatch(/conflict markers remain.*your work so far is in/s);
    expect(laptop.read(".rc") + laptop.repo.read(".rc")).not.toContain("<<<");
    laptop.env.EDITOR = "sed -i -e '/^<<</,/^>>>/cboth'";
    laptop.run("resolve", ".rc");
    expect([laptop.read(".rc"), laptop.repo.read(".rc")]).toEqual([result("both"), result("both")]);
  });
  test("the merge tool gets all versions", () => {
    const { laptop } = conflicted();
    laptop.write(
      ".config/dotmgr/local.ini",
      'mergetool = git merge-file -p --union "$LOCAL" "$BASE" "$REMOTE" > "$MERGED"; true\n',
    );
    laptop.run("resolve");
    expect(laptop.read(".rc")).toBe(result("mine\ntheirs"));
  });
});

test.each([
  ["mine", true],
  ["theirs", false],
])("resolve --%s settles an edit against a deletion", (side, kept) => {
  const host = deployed({ ".rc": TEXT });
  host.append(".rc", "x\n");
  host.repo.remove(".rc");
  host.run("resolve", ".rc", `--${side}`);
  expect([host.has(".rc"), host.repo.has(".rc"), host.run("resolve").stdout]).toEqual([
    kept,
    kept,
    "there is no conflict to resolve\n",
  ]);
});

test("--both keeps what the live file and the repository each added at one place", () => {
  const host = deployed({ ".rc": "one\n" });
  host.append(".rc", "mine\n");
  host.repo.append(".rc", "theirs");
  host.fails("-G");
  host.run("resolve", "--both", ".rc");
  expect([host.read(".rc"), host.repo.read(".rc")]).toEqual(Array(2).fill("one\ntheirs\nmine\n"));
});

test("--both keeps what two hosts each appended", () => {
  const { laptop, server } = fleet({ ".rc": "one\n" });
  server.publish({ ".rc": "one\ntheirs\n" });
  laptop.append(".rc", "mine\n");
  laptop.fails("sync");
  laptop.run("resolve", "--both", ".rc");
  laptop.run("sync");
  server.run("sync");
  expect(server.read(".rc")).toBe("one\ntheirs\nmine\n");
});

test("--both does not choose between two changes of one line", () => {
  const host = deployed({ ".rc": "one\n" });
  host.write(".rc", "mine\n");
  host.repo.write(".rc", "theirs\n");
  expect(host.fails("resolve", "--both")).toContain(".rc:1: both sides changed these lines");
  expect([host.read(".rc"), host.repo.read(".rc")]).toEqual(["mine\n", "theirs\n"]);
});
