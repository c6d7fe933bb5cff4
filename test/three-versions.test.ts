import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh, TAGS } from "./support/fleet.ts";

const BASE = "one\ntwo\nthree\n";
const [THEIRS, MINE, BOTH, CLASH] = [
  "ONE\ntwo\nthree\n",
  "one\ntwo\nTHREE\n",
  "ONE\ntwo\nTHREE\n",
  "uno\ntwo\nthree\n",
];

function situation(generic, live) {
  const host = deployed({ ".rc": BASE, ".other": "o\n" });
  if (generic === null) host.repo.remove(".rc");
  else if (generic !== BASE) host.repo.write(".rc", generic);
  if (live !== BASE) host.write(".rc", live);
  return host;
}
const both = (host) => [host.repo, host].map((folder) => (folder.has(".rc") ? folder.read(".rc") : null));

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

test("-G rewrites the stage only when the blocks call for it, and says so", () => {
  const host = deployed({ ".rc": "##only server\nx\n##end\n" });
  host.append(".rc", "y\n");
  const saved = host.stage.snapshot();
  expect(host.run("-G", ".rc").stdout).toBe("generalized ~/.rc\n");
  expect(host.stage.snapshot()).toEqual(saved);
  host.edit(".rc", "#x\n", "#x\nz\n");
  expect(host.run("-G", ".rc").stdout).toContain("rewrote ~/.rc");
  expect(host.read(".rc")).toBe("##only server\n#x\n#z\n##end\ny\n");
});

describe("a regular file where the link was", () => {
  test.each([
    ["-G", MINE],
    ["-S", BASE],
  ])("is the live file for %s", (action, generic) => {
    const host = deployed({ ".rc": BASE });
    host.replace(".rc", MINE);
    host.run(action);
    expect([...both(host), host.isLink(".rc")]).toEqual([generic, MINE, true]);
  });
  test("is merged with a later edit on the stage", async () => {
    const host = deployed({ ".rc": BASE });
    host.replace(".rc", MINE);
    await new Promise((wake) => setTimeout(wake, 30));
    host.stage.write(".rc", THEIRS);
    host.run("-G");
    expect(both(host)).toEqual([BOTH, BOTH]);
  });
  test("stays as it is in a conflict", () => {
    const host = situation(THEIRS, BASE);
    host.replace(".rc", CLASH);
    host.fails("-Sl");
    expect([host.read(".rc"), host.isLink(".rc")]).toEqual([CLASH, false]);
  });
  test("is foreign if there never was a link", () => {
    const host = fresh({ ".rc": BASE });
    host.run("-S");
    host.write(".rc", "the distribution's\n");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(BASE);
  });
});

describe("without state", () => {
  const GENERIC = "# rc\n##only server\nx\n##end\none\ntwo\nthree\n";
  const stateless = () => {
    const host = deployed({ ".rc": GENERIC });
    host.repo.edit(".rc", "one", "ONE");
    host.commitAll();
    host.state.remove("");
    return host;
  };

  test("a stage file from an earlier commit is adopted and updated", () => {
    const host = stateless();
    host.run("-G");
    expect(host.git("status", "--porcelain")).toBe("");
    host.run("-S");
    expect(host.read(".rc")).toContain("#x\n##end\nONE\n");
  });
  test("an edit is kept, and undoes no later commit", () => {
    const host = stateless();
    host.edit(".rc", "three", "THREE");
    host.run("-Sl");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(`# rc\n##only server\nx\n##end\n${BOTH}`);
  });
  test("an edit saved by rename is kept", () => {
    const host = deployed({ ".rc": BASE });
    host.state.remove("");
    host.replace(".rc", MINE);
    host.run("-G");
    expect(both(host)).toEqual([MINE, MINE]);
  });
  test("a script that classic dotmgr left unprocessed, without its run bits, is adopted", () => {
    const script = "#!/bin/sh\n##only server\n#c\nx\n##end\n";
    const host = fresh({ run: script });
    host.repo.chmod("run", 0o755);
    host.stage.write("run", script, 0o644);
    host.link("run", host.stage.path("run"));
    host.run("-G");
    expect([host.repo.read("run"), host.repo.mode("run")]).toEqual([script, 0o755]);
    host.run("-S");
    expect([host.read("run"), host.mode("run")]).toEqual(["#!/bin/sh\n##only server\n##c\n#x\n##end\n", 0o755]);
  });
});

test("an editor's leftovers on the stage are neither generalized nor linked", () => {
  const host = deployed({ ".rc": BASE });
  host.stage.write(".rc.swp", "swap");
  host.run("-G");
  host.run("-Sl");
  expect([host.repo.has(".rc.swp"), host.has(".rc.swp")]).toEqual([false, false]);
});

test("a missing stage file or link is rebuilt, and is no deletion", () => {
  const host = deployed({ ".rc": BASE, ".other": "o\n" });
  host.stage.remove(".rc");
  fs.unlinkSync(host.path(".other"));
  host.run("-G");
  host.run("-Sl");
  expect([...both(host), host.read(".other")]).toEqual([BASE, BASE, "o\n"]);
});

test("-S after -G writes nothing, nor does one that only repeats a warning", () => {
  const host = deployed({ ".rc": "##only server\nx\n##end\n", ".open": "# rc\n##only server\nx\n" });
  host.append(".rc", "y\n");
  host.run("-G");
  const before = host.snapshot();
  host.run("-Sl");
  expect(host.snapshot()).toEqual(before);
});

test("without state, a stage written under earlier tags is no edit", () => {
  const host = deployed({ ".rc": "##only gui\nx\n##else\ny\n##end\n" });
  host.repo.write(TAGS, "laptop:\n");
  host.commitAll();
  host.state.remove("");
  host.run("-G");
  host.run("-S");
  expect([host.git("status", "--porcelain"), host.read(".rc")]).toEqual(["", "##only gui\n#x\n##else\ny\n##end\n"]);
});

test("an empty folder in the repository's place deletes nothing", () => {
  const host = deployed({ ".rc": BASE });
  host.exec("sh", ["-c", 'rm -rf "$1" && mkdir "$1"', "sh", host.repo.root]);
  expect([host.fails("-Sl"), host.read(".rc")]).toEqual([expect.stringContaining("nothing was touched"), BASE]);
});
