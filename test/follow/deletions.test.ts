import { expect, test } from "vitest";
import { FILES } from "../support/fleet.ts";
import { BLOCKS, following, obey, remoteHead, shell, states, syncBoth, text } from "../support/following.ts";

test("a deletion is backed up, and other hosts lose the file and the folders that it leaves empty", () => {
  const { laptop, server } = following({ "nvim/x/y/z": "z\n" }, "/nvim/x/ mode=700\n");
  laptop.remove("nvim/x");
  expect(states(laptop)).toMatchObject({ "nvim/x/y/z": "removed" });
  syncBoth(laptop, server);
  expect([laptop.has("nvim/x"), server.has("nvim/x"), server.repo.read(FILES)]).toEqual([
    false,
    false,
    "/nvim/ follow\n",
  ]);
  expect(laptop.backups()).toContain("z\n");
});

test("a bare -Sl puts a missing file back, and undo takes a deletion back", () => {
  const { laptop } = following({}, "/nvim/b copy\n");
  laptop.remove("nvim/a");
  laptop.run("-Sl");
  expect(laptop.read("nvim/a")).toBe(text("a"));
  shell(laptop, "rm nvim/a nvim/b; dotmgr -G");
  expect(laptop.repo.has("nvim/a")).toBe(false);
  laptop.run("undo");
  laptop.run("sync");
  expect([laptop.read("nvim/a"), laptop.read("nvim/b"), laptop.isLink("nvim/a"), states(laptop)]).toEqual([
    text("a"),
    text("b"),
    true,
    {},
  ]);
});

test("a file that is put aside as litter keeps its text", () => {
  const { laptop } = following();
  shell(laptop, "mv nvim/a nvim/a.bak; dotmgr sync");
  expect([laptop.repo.has("nvim/a"), laptop.isLink("nvim/a.bak"), laptop.read("nvim/a.bak")]).toEqual([
    false,
    false,
    text("a"),
  ]);
});

test("a file can become a folder, and a folder a file", () => {
  const { laptop, server } = following({ "nvim/e": text("e"), "nvim/f": text("f") });
  shell(laptop, "cd nvim; rm -r a lua; mkdir a; echo inner > a/inner; echo flat > lua");
  syncBoth(laptop, server);
  expect([server.read("nvim/a/inner"), server.read("nvim/lua"), states(laptop)]).toEqual(["inner\n", "flat\n", {}]);
});

test.each(["delete it on every host", "put it back"])(
  "a file with text for other hosts is held, until: %s",
  (words) => {
    const { laptop, server } = following();
    laptop.remove("nvim/init");
    const message = laptop.fails("sync");
    expect([states(laptop), laptop.has("nvim/init"), laptop.repo.read("nvim/init")]).toEqual([
      { "nvim/init": "held" },
      false,
      BLOCKS,
    ]);
    obey(laptop, message, words);
    syncBoth(laptop, server);
    expect([laptop, server].map((host) => host.has("nvim/init"))).toEqual(Array(2).fill(words === "put it back"));
  },
);

test.each(["sync", "-Ss"])("an edit against a deletion stays through %s, and --mine restores it for all", (command) => {
  const { laptop, server } = following();
  laptop.remove("nvim/a");
  laptop.run("sync");
  server.append("nvim/a", "edit\n");
  server.fails(command);
  expect(server.read("nvim/a")).toBe(`${text("a")}edit\n`);
  server.run("resolve", "--mine");
  syncBoth(server, laptop);
  expect(laptop.read("nvim/a")).toBe(`${text("a")}edit\n`);
});

test("a deletion of a file that the repository has changed since brings it back", () => {
  const { laptop } = following();
  laptop.repo.append("nvim/a", "edit\n");
  laptop.remove("nvim/a");
  expect(laptop.run("sync").stderr).toContain("so it stays");
  expect(laptop.read("nvim/a")).toBe(`${text("a")}edit\n`);
});

test("a starter kit in a folder's place changes nothing anywhere, and moving the folder back ends the hold", () => {
  const { laptop, server } = following({}, "/nvim/ mode=750\n");
  shell(laptop, "mv nvim nvim.bak");
  expect(laptop.fails("sync")).toContain("this folder is gone");
  shell(laptop, "mkdir -m 755 nvim; echo kit > nvim/a; echo kit > nvim/kit");
  server.append("nvim/a", "from the server\n");
  server.write("nvim/new", "new\n");
  server.run("sync");
  const [head, kit] = [remoteHead(laptop), () => [laptop.files("nvim"), laptop.read("nvim/a"), laptop.mode("nvim")]];
  for (const args of [["sync"], ["-Gs"], ["-Gs", "nvim/a"], ["-Gs", "nvim/kit"], ["-Sl"]]) {
    expect(laptop.fails(...args)).toContain("not the folder that dotmgr followed");
    expect([remoteHead(laptop), kit()]).toEqual([head, [["nvim/a", "nvim/kit"], "kit\n", 0o755]]);
  }
  expect(states(laptop)).toEqual({ nvim: "held" });

  shell(laptop, "rm -r nvim; mv nvim.bak nvim; dotmgr sync");
  expect([laptop.read("nvim/a"), laptop.read("nvim/new"), states(laptop), remoteHead(laptop)]).toEqual([
    `${text("a")}from the server\n`,
    "new\n",
    {},
    head,
  ]);
});

test("a starter kit's file stays where it is when another host moves the one of that name", () => {
  const { laptop, server } = following();
  shell(laptop, "mv nvim nvim.bak; mkdir nvim; echo kit > nvim/a");
  shell(server, "mv nvim/a nvim/z; dotmgr sync");
  laptop.fails("sync");
  expect([laptop.files("nvim"), laptop.read("nvim/a")]).toEqual([["nvim/a"], "kit\n"]);
  shell(laptop, "rm -r nvim; mv nvim.bak nvim; dotmgr sync");
  expect([laptop.has("nvim/a"), laptop.read("nvim/z")]).toEqual([false, text("a")]);
});

test("a starter kit can be made everyone's, and the folder that was put aside keeps its texts", () => {
  const { laptop, server } = following();
  shell(laptop, "mv nvim nvim.bak; mkdir nvim; echo kit > nvim/a; echo other kit > nvim/kit");
  obey(laptop, laptop.fails("sync"), "for every host");
  syncBoth(laptop, server);
  expect([server.files("nvim"), server.read("nvim/a"), laptop.read("nvim.bak/lua/c")]).toEqual([
    ["nvim/a", "nvim/kit"],
    "kit\n",
    text("lua/c"),
  ]);
});

test("the repository's files can be put over a starter kit, whose others stay unpublished", () => {
  const { laptop } = following();
  shell(laptop, "rm -r nvim/*; echo kit > nvim/a; echo other kit > nvim/kit");
  const head = remoteHead(laptop);
  obey(laptop, laptop.fails("sync"), "with a backup");
  laptop.run("sync");
  expect([laptop.read("nvim/a"), states(laptop), remoteHead(laptop)]).toEqual([
    text("a"),
    { "nvim/kit": "held" },
    head,
  ]);
  expect(laptop.backups()).toContain("kit\n");
});

test.each(["put the files back", "for every host"])("the loss of most files is held, until: %s", (words) => {
  const { laptop } = following();
  shell(laptop, "rm -r nvim/lua nvim/a");
  const message = laptop.fails("sync");
  expect([message, laptop.has("nvim/a"), laptop.repo.has("nvim/a")]).toEqual([
    expect.stringContaining("most of"),
    false,
    true,
  ]);
  obey(laptop, message, words);
  laptop.run("sync");
  expect(laptop.repo.files("nvim")).toHaveLength(words === "for every host" ? 2 : 5);
});

test("a lost stage, lost state, a restored backup and a program that rewrites every file delete and hold nothing", () => {
  const { laptop } = following();
  const head = remoteHead(laptop);
  laptop.remove(".local/share/dotmgr/stage");
  laptop.run("sync");
  shell(laptop, "cp -a nvim copy; rm -r nvim; mv copy nvim; dotmgr sync");
  shell(laptop, "rm -r .local/share/dotmgr/state nvim/a; dotmgr sync");
  expect([remoteHead(laptop), laptop.read("nvim/a")]).toEqual([head, text("a")]);
  shell(laptop, "sed -i '$a more' nvim/a nvim/b nvim/init nvim/lua/*; dotmgr sync");
  expect(laptop.repo.read("nvim/lua/c")).toBe(`${text("lua/c")}more\n`);
});

test.each(["nvim", "nvim/lua"])("%s on a disk that is not mounted loses nothing", (folder) => {
  const { laptop } = following();
  shell(laptop, `mv ${folder} disk; ln -s "$HOME/disk" ${folder}; dotmgr sync; mv disk away`);
  const head = remoteHead(laptop);
  expect(laptop.fails("sync")).toContain("held");
  shell(laptop, "mv away disk; dotmgr sync");
  expect([remoteHead(laptop), states(laptop)]).toEqual([head, {}]);
});

test("status shows a deletion against an edit that was pushed first, which --theirs keeps", () => {
  const { laptop, server } = following();
  server.append("nvim/a", "edit\n");
  server.run("sync");
  laptop.remove("nvim/a");
  laptop.fails("sync");
  expect(states(laptop)).toEqual({ "nvim/a": "conflict" });
  laptop.run("resolve", "--theirs", "nvim/a");
  expect(laptop.read("nvim/a")).toBe(`${text("a")}edit\n`);
});
