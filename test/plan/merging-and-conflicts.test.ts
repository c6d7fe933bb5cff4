import { describe, expect, test } from "vitest";
import { deployed, fleet } from "../support/fleet.ts";
import { BASE, BOTH, both, CLASH, MINE, situation, THEIRS } from "../support/versions.ts";

describe.each([
  ["same", "same", BASE, BASE, [0, BASE, BASE], [0, BASE, BASE]],
  ["changed", "same", THEIRS, BASE, [0, THEIRS, THEIRS], [0, THEIRS, BASE]],
  ["same", "edited", BASE, MINE, [0, BASE, MINE], [0, MINE, MINE]],
  ["changed", "edited elsewhere", THEIRS, MINE, [0, THEIRS, BOTH], [0, BOTH, BOTH]],
  ["changed", "edited on the same lines", THEIRS, CLASH, [1, THEIRS, CLASH], [1, THEIRS, CLASH]],
  ["changed", "edited alike", THEIRS, THEIRS, [0, THEIRS, THEIRS], [0, THEIRS, THEIRS]],
  ["deleted", "same", null, BASE, [0, null, null], [0, null, BASE]],
  ["deleted", "edited", null, MINE, [1, null, MINE], [1, null, MINE]],
])("repository %s, live file %s", (_generic, _live, generic, live, afterS, afterG) => {
  test.each([
    ["-S", afterS],
    ["-G", afterG],
  ])("%s: dry, real, and again", (action, [status, ...files]) => {
    const host = situation(generic, live);
    const untouched = host.snapshot();
    host.expecting(status, [action, "-n"]);
    expect(host.snapshot()).toEqual(untouched);
    host.expecting(status, [action]);
    expect(both(host)).toEqual(files);
    const settled = host.snapshot();
    host.expecting(status, [action]);
    expect(host.snapshot()).toEqual(settled);
  });
});

test("an edit on the laptop leaves the server's block alone", () => {
  const { laptop, server } = fleet({ ".profile": "##only server\numask 077\n##end\n" });
  laptop.append(".profile", "export EDITOR=vim\n");
  laptop.run("-Gs");
  server.run("-Ss");
  expect(server.read(".profile")).toBe("##only server\numask 077\n##end\nexport EDITOR=vim\n");
});

test("-S names -G for an edit it keeps, and -G records what -S merged", () => {
  const host = situation(THEIRS, MINE);
  expect(host.run("-S").stderr).toContain("dotmgr -G .rc");
  host.run("-G");
  expect(both(host)).toEqual([BOTH, BOTH]);
});

test("a conflict names its line and stops no other file", () => {
  const host = situation(THEIRS, CLASH);
  host.repo.write(".other", "new\n");
  expect(host.fails("-S")).toContain("~/.rc:1: changed both here and in the repository");
  expect(host.read(".other")).toBe("new\n");
});

test.each([
  ["-S", THEIRS, [THEIRS, THEIRS], CLASH],
  ["-G", THEIRS, [CLASH, CLASH], THEIRS],
  ["-S", null, [null, null], CLASH],
])("%s --force takes its own side after a backup", (action, generic, files, lost) => {
  const host = situation(generic, CLASH);
  const backup = /backed up ~\/.rc to (.*)/.exec(host.run(action, "--force").stdout)[1];
  expect(both(host)).toEqual(files);
  expect(host.read(backup)).toBe(lost);
});

test("conflict markers reach neither the live file nor the repository", () => {
  const marked = "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n";
  const pulled = situation(marked, BASE);
  expect(pulled.fails("-S")).toContain("conflict markers");
  expect(pulled.read(".rc")).toBe(BASE);
  const typed = situation(BASE, marked);
  expect(typed.fails("-Gc")).toContain("conflict markers");
  expect(typed.repo.read(".rc")).toBe(BASE);
  expect(deployed({ ".notes": marked }).read(".notes")).toBe(marked);
});

test("an edit that keeps size and mtime is still an edit", () => {
  const host = deployed({ ".rc": BASE });
  host.exec("sh", ["-c", "cp -p .rc times && printf ONE | dd of=.rc conv=notrunc && touch -r times .rc"]);
  host.run("-G");
  expect(host.repo.read(".rc")).toBe(THEIRS);
});
