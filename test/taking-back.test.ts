import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { prune } from "../src/disk/prune.ts";
import { State } from "../src/disk/state.ts";
import { deployed, fleet, fresh } from "./support/fleet.ts";

const TEXT = "one\ntwo\nthree\nfour\n";

/** Home, stage and work tree, without the state. */
function picture(host) {
  const names = host.files().filter((name) => !name.includes("dotmgr/state/"));
  return names.map((name) =>
    host.isLink(name) ? [name, host.target(name)] : [name, host.mode(name), host.read(name)],
  );
}

describe("undo", () => {
  test("goes back run by run, modes included, to before dotmgr", () => {
    const host = fresh({ ".rc": TEXT, ".a/b/c": "c\n" });
    host.write(".rc", "original\n", 0o600);
    host.write(".mine", "mine\n", 0o640);
    const pictures = [];
    for (const args of [["-Sl"], ["-A", ".mine"], ["tags", "add", "x"], ["-Dr", ".rc"], ["-D", "--keep"]]) {
      pictures.push(picture(host));
      host.run(...args);
    }
    for (const expected of pictures.reverse()) {
      host.run("undo");
      expect(picture(host)).toEqual(expected);
    }
    expect([host.has(".a"), host.run("undo").stdout]).toEqual([false, "nothing to undo\n"]);
  });
  test("of -Gc keeps the commit and the live edit", () => {
    const host = deployed({ ".rc": TEXT });
    host.append(".rc", "x\n");
    host.chmod(".rc", 0o755);
    host.run("-Gc");
    host.run("undo");
    expect([host.repo.read(".rc"), host.repo.mode(".rc"), host.git("rev-list", "--count", "HEAD")]).toEqual([
      TEXT,
      0o644,
      "2\n",
    ]);
    host.run("-S");
    expect(host.read(".rc")).toBe(`${TEXT}x\n`);
  });
  test("brings back what --force overwrote, as an edit", () => {
    const host = deployed({ ".rc": TEXT });
    host.write(".rc", "mine\n");
    host.run("-S", "--force");
    host.run("undo");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe("mine\n");
  });
  test("refuses to destroy a later edit, unless forced", () => {
    const host = deployed({ ".rc": TEXT, ".other": "" });
    host.append(".rc", "later\n");
    const before = host.snapshot();
    expect(host.fails("undo")).toContain("changed after that run");
    host.run("undo", "-n", "--force");
    expect(host.snapshot()).toEqual(before);
    host.run("undo", "--force");
    expect([host.has(".rc"), host.backups()]).toEqual([false, [`${TEXT}later\n`]]);
  });
  test("of sync restores the live file, and leaves what was pulled", () => {
    const { laptop, server } = fleet({ ".rc": TEXT });
    server.publish({ ".rc": TEXT.replace("one", "ONE") });
    laptop.append(".rc", "x\n");
    laptop.run("sync");
    laptop.run("undo");
    expect([laptop.read(".rc"), laptop.git("status", "--porcelain")]).toEqual([`${TEXT}x\n`, ""]);
    laptop.run("sync");
    expect(laptop.read(".rc")).toBe(`${TEXT.replace("one", "ONE")}x\n`);
  });
  test("restores a file over 16 MiB", () => {
    const host = deployed();
    host.write("large", Buffer.alloc(17 << 20, "a"));
    host.run("-A", "large");
    host.run("undo");
    expect([host.isLink("large"), fs.statSync(host.path("large")).size, host.repo.has("large")]).toEqual([
      false,
      17 << 20,
      false,
    ]);
  });
});

test("history lists the runs that changed something", () => {
  const host = deployed({ ".rc": TEXT });
  host.run("-S");
  host.append(".rc", "x\n");
  host.run("-G", ".rc");
  host.run("undo");
  const entries = JSON.parse(host.run("history", "--json").stdout).map(({ command, files, undone }) => [
    command,
    files,
    undone,
  ]);
  expect(entries).toEqual([
    ["undo", 1, false],
    ["-G .rc", 1, true],
    ["-Sl", 2, false],
  ]);
  expect(host.run("history", "-v").stdout).toMatch(/dotmgr -G .rc {2}\(undone\)\n +~\/.*repository\/.rc\n/);
});

test("pruning drops old runs and backups, but no original and nothing still in use", () => {
  const host = fresh({ ".rc": TEXT, ".other": "o\n" });
  host.write(".rc", "original\n");
  host.run("-Sl");
  for (const text of ["first\n", "second\n"]) {
    host.write(".rc", text);
    host.run("-S", "--force");
  }
  const state = new State(
    { home: host.root, repository: host.repo.root, stage: host.stage.root, state: host.state.root },
    expect.fail,
  );
  const nextYear = Date.now() + 365 * 86_400_000;
  prune(state, nextYear);
  expect(host.backups()).toHaveLength(3);
  for (let run = 0; run < 200; run++) host.state.write(`runs/${nextYear + run}`, "");
  prune(state, Date.now());
  expect(host.backups()).toHaveLength(3);
  prune(state, nextYear);
  expect([host.backups(), host.run("undo").stdout]).toEqual([["original\n"], "nothing to undo\n"]);
  host.append(".other", "x\n");
  expect(host.run("-G").stderr).toBe("");
});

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
