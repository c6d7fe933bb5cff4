import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";

const INI = "[ui]\ntheme=dark\n##only gui\nfont=14\n##else\nfont=10\n##end\nzoom=1\n";
const live = (generic) => generic.replace("font=10", "#font=10");

function configparser(host, statement, spaces = "False") {
  const script = `import configparser\nc = configparser.ConfigParser()\nc.read("app.ini")\n${statement}\nc.write(open("app.ini", "w"), ${spaces})`;
  expect(host.exec("python3", ["-c", script]).stderr).toBe("");
}

/** The commands that a message suggests, by the words before them. */
function suggested(stderr, words) {
  return new RegExp(`${words}[^:\\n]*: dotmgr (.*)`).exec(stderr)[1].split(" ");
}

describe("a program that drops every comment", () => {
  for (const spaces of ["False", "True"]) {
    testWith("python3")(`changes only its key for the other hosts (spaces: ${spaces})`, () => {
      const { laptop, server } = fleet({ "app.ini": INI });
      configparser(laptop, 'c["ui"]["zoom"] = "2"', spaces);
      const saved = laptop.read("app.ini");
      expect(laptop.run("sync").stderr).toContain("they were put back");
      server.run("sync");
      const generic = INI.replace("zoom=1", "zoom=2");
      expect([server.repo.read("app.ini"), laptop.read("app.ini")]).toEqual([generic, live(generic)]);
      expect([laptop.backups(), laptop.run("sync").stdout]).toEqual([[saved], ""]);
    });
  }

  test.each([
    ["nothing", "[ui]\nzoom = 1\nfont = 14\ntheme = dark\n", INI],
    ["a key in a block", "[ui]\nfont = 16\ntheme = dark\nzoom = 1\n", INI.replace("14", "16")],
    ["a new key", "[ui]\nbeep=no\nfont=14\ntheme=dark\nzoom=1\n", `${INI}beep=no\n`],
    ["a removed key", "[ui]\nzoom=1\ntheme=dark\n", INI.replace("font=14\n", "")],
    ["a new section", "[a]\nx=1\n[ui]\nfont=14\ntheme=dark\nzoom=1\n", `${INI}\n[a]\nx=1\n`],
    ["its own header", "#Mon Dec 21\n[ui]\r\nzoom=3\r\nfont=14\r\ntheme=dark\r\n", INI.replace("zoom=1", "zoom=3")],
  ])("and sorts, changing %s", (_, saved, generic) => {
    const host = deployed({ "app.ini": INI });
    host.replace("app.ini", saved);
    host.run("-G");
    expect([host.repo.read("app.ini"), host.read("app.ini"), host.isLink("app.ini")]).toEqual([
      generic,
      live(generic),
      true,
    ]);
  });

  test.each([
    [
      "a key that another host sets",
      "[ui]\n##only server\nfont=10\n##end\nzoom=1\n",
      "[ui]\nzoom=1\nfont=14\n",
      "[ui]\n##only server\nfont=10\n##else\nfont=14\n##end\nzoom=1\n",
    ],
    [
      "a key before another host's section",
      "; why\n[a]\nX=1\n##only server\n[b]\ny=1\n##end\n",
      "[a]\nx = 1\nz = 1\n",
      "; why\n[a]\nX=1\nz = 1\n##only server\n[b]\ny=1\n##end\n",
    ],
    [
      "YAML, sorted and indented anew",
      "ui:\n    # why\n    zoom: 1\n    ##only server\n    font: 10\n    ##end\nlist:\n    - a\nbeep: no\n",
      "beep: yes\nlist:\n- a\nui:\n  new: 1\n  zoom: 2\n",
      "ui:\n    # why\n    zoom: 2\n    new: 1\n    ##only server\n    font: 10\n    ##end\nlist:\n    - a\nbeep: yes\n",
    ],
    [
      "TOML",
      '# top\n[a]\nlist = [\n  "x",\n]\n##only server\nb = 1\n##end\nc = 1\n',
      '[a]\nc = 2\nlist = [\n  "x",\n]\n',
      '# top\n[a]\nlist = [\n  "x",\n]\n##only server\nb = 1\n##end\nc = 2\n',
    ],
    [
      "lines without keys",
      "set a 1\n# why\n##only gui\nfont big\n##else\nfont small\n##end\nset b 1\n",
      "set a 1\nfont huge\nset b 1\nmore\n",
      "set a 1\n# why\n##only gui\nfont huge\n##else\nfont small\n##end\nset b 1\nmore\n",
    ],
    [
      "XML",
      "<a>\n<!--##only server-->\n<s/>\n<!--##end-->\n<z v='1'/>\n</a>\n",
      "<a>\n\n\n\n<z v='2'/>\n</a>\n",
      "<a>\n<!--##only server-->\n<s/>\n<!--##end-->\n<z v='2'/>\n</a>\n",
    ],
    [
      "variables that are made of others",
      "A=1\n##only gui\nB=1\n##end\nC=$Q\nD=2\n",
      "A=1\nB=1\nQ=1\nC=$Q\nD=2\n",
      "A=1\n##only gui\nB=1\n##end\nQ=1\nC=$Q\nD=2\n",
    ],
    ["a header", "# dotmgr\n##use gui\n##end\na=1\n", "a=2\n", "# dotmgr\n##use gui\n##end\na=2\n"],
  ])("keeps the blocks of %s", (_, generic, saved, recorded) => {
    const host = deployed({ f: generic });
    host.write("f", saved);
    host.run("-G");
    expect(host.repo.read("f")).toBe(recorded);
    host.run("status", "--check");
  });

  test("keeps the blocks of JSON with comments", () => {
    const generic = '{\n  // why\n  ////only server\n  "a": 1,\n  ////end\n  "zoom": 1\n}\n';
    const host = deployed({ "f.json": generic });
    host.write("f.json", '{"zoom":2}');
    host.run("-G");
    expect(host.repo.read("f.json")).toBe(generic.replace('"zoom": 1', '"zoom": 2'));
  });

  test.each([
    ["copy", INI, ""],
    ["template", INI.replace("dark", "{{ 'dark' }}"), ""],
    ["local=ui.recent", INI, "recent = mine\n"],
  ])("is the same with %s", (rule, generic, own) => {
    const host = deployed({ "app.ini": generic, [FILES]: `/app.ini ${rule}\n` });
    host.write("app.ini", `[ui]\nfont = 14\n${own}theme = dark\nzoom = 2\n`);
    host.run("-G");
    expect([host.repo.read("app.ini"), host.read("app.ini")]).toEqual([
      generic.replace("m=1", "m=2"),
      live(INI).replace("m=1", "m=2") + own,
    ]);
  });

  test("keeps them when -S merges the edit, too", () => {
    const host = deployed({ "app.ini": INI });
    host.write("app.ini", "[ui]\nfont=14\ntheme=dark\nzoom=2\n");
    host.repo.edit("app.ini", "dark", "light");
    host.run("-S");
    host.run("-G", "app.ini");
    expect(host.repo.read("app.ini")).toBe(INI.replace("dark", "light").replace("zoom=1", "zoom=2"));
  });

  test("and when a conflict is resolved", () => {
    const host = deployed({ "app.ini": INI });
    host.write("app.ini", "[ui]\nfont=14\ntheme=dark\nzoom=2\n");
    host.repo.edit("app.ini", "zoom=1", "zoom=3");
    host.fails("-G");
    host.run("resolve", "--mine", "app.ini");
    expect(host.repo.read("app.ini")).toBe(INI.replace("zoom=1", "zoom=2"));
  });

  test("is never met with the advice to record its file as it is", () => {
    const host = deployed({ "app.ini": INI });
    host.write("app.ini", "[ui]\nfont=14\ntheme=dark\nzoom=2\n");
    const before = host.snapshot();
    host.run("-G", "-n");
    const [{ command }] = JSON.parse(host.run("status", "--json", "app.ini").stdout).files;
    expect([host.run("diff").stdout.match(/^[-+]\w.*/gm), host.snapshot()]).toEqual([["-zoom=1", "+zoom=2"], before]);
    expect(["dotmgr", ...suggested(host.run("-S").stderr, "record it")].join(" ")).toBe(command);
    host.run(...command.split(" ").slice(1));
    expect(host.repo.read("app.ini")).toBe(INI.replace("zoom=1", "zoom=2"));
    host.run("undo");
    expect([host.repo.read("app.ini"), host.read("app.ini")]).toEqual([INI, "[ui]\nfont=14\ntheme=dark\nzoom=2\n"]);
  });
});

describe("an unattended run holds", () => {
  const RC = "one\n# why\n##only gui\nthree\n##else\nfour\nfive\n##end\nsix\n";
  test.each([
    ["lines without keys that were sorted", RC, "six\nthree\none\n"],
    ["a file that was emptied", RC, ""],
    ["a block that is gone", RC, "one\n# why\nthree\nsix\n"],
    ["an inactive line that is gone", RC, "one\n# why\n##only gui\nthree\n##else\n#four\n##end\nsix\n"],
    ["a line that was moved into a block", RC, "# why\n##only gui\nthree\none\n##else\n#four\n#five\n##end\nsix\n"],
    ["another host's line that was uncommented", INI, INI.replace("font=10", "font=12")],
    ["a repeated key that has shifted", "[a]\n##only gui\np=1\n##end\np=2\nz=1\n", "[a]\nz = 1\np = 2\np = 3\n"],
    ["a block whose section is gone", "[a]\nx=1\n[b]\ny=1\n##only server\nz=1\n##end\n", "[a]\nx=1\n"],
    [
      "a block under a new section",
      "[a]\nx=1\n##only server\nz=1\n##end\n",
      "[a]\nx=1\n[b]\n##only server\n#z=1\n##end\n",
    ],
    ["a YAML key that only other hosts fill", "ui:\n##only server\n  a: 1\n##end\nb: 1\n", "b: 1\nui: null\n"],
  ])("%s, and goes on with the other files", (_, generic, saved) => {
    const { laptop, server } = fleet({ f: generic, other: "" });
    laptop.write("f", saved);
    laptop.write("other", "new\n");
    expect(laptop.fails("sync")).toMatch(/~\/f:\d+: .* so it is held\n +record it as it is: dotmgr -G f\n/);
    server.run("sync");
    expect([server.repo.read("f"), laptop.read("f"), server.read("other")]).toEqual([generic, saved, "new\n"]);
    expect(JSON.parse(laptop.run("status", "--json", "f").stdout).files).toMatchObject([{ state: "held" }]);
  });

  test("a file with strip whose lines have crossed a hidden edge", () => {
    const host = deployed({ f: INI, [FILES]: "/f strip\n" });
    host.write("f", "[ui]\ntheme = dark\nzoom = 1\nx = 1\nfont = 14\n");
    host.attempt("-G");
    expect(host.run("cat", "f", "--host", "server").stdout).not.toMatch(/font ?= ?14/);
  });

  test("what it found through a folder, and what -S would merge", () => {
    const host = deployed({ "d/f": RC });
    host.write("d/f", "one\n# why\nthree\nsix\n");
    for (const args of [
      ["-G", "d"],
      ["-A", "d"],
    ])
      expect(host.fails(...args)).toContain("held");
    host.repo.append("d/f", "seven\n");
    expect([host.fails("-S"), host.repo.read("d/f")]).toEqual([expect.stringContaining("held"), `${RC}seven\n`]);
  });

  test.each([
    ["a changed inactive line", "#four", "#four 4"],
    ["a changed condition", "only gui", "only gui server"],
    ["a new block around old lines", "six\n", "##only gui\nsix\n##end\n"],
    ["a renamed section", "[a]", "[b]"],
    ["a deleted active line", "three\n", ""],
    ["a deleted comment", "# why\n", ""],
  ])("nothing for %s", (_, from, to) => {
    const host = deployed({ f: `[a]\n${RC}` });
    host.edit("f", from, to);
    expect([host.run("-G").stderr, host.read("f").includes(to), host.git("status", "--porcelain")]).toEqual([
      "",
      true,
      " M f\n",
    ]);
  });
});

describe("git config --remove-section", () => {
  const GITCONFIG = "[pull]\n\trebase = true\n##only server\n[gc]\n\tauto = 0\n##end\n[user]\n\tname = Ann\n";
  const removed = () => {
    const { laptop } = fleet({ ".gitconfig": GITCONFIG });
    laptop.git("config", "--global", "--remove-section", "pull");
    return laptop;
  };
  test("loses no block in an unattended run", () => {
    const laptop = removed();
    laptop.run("sync");
    expect(laptop.git("show", "origin/main:.gitconfig")).toBe(GITCONFIG.replace("[pull]\n\trebase = true\n", ""));
  });
  test("is recorded by -G FILE, which names the hosts even with -q, and can be taken back", () => {
    const laptop = removed();
    expect(laptop.run("-Gq", ".gitconfig").stderr).toMatch(/is gone, which changes this file on server\n/);
    expect(laptop.repo.read(".gitconfig")).toBe("[user]\n\tname = Ann\n");
    laptop.run("undo");
    laptop.run("-G");
    expect(laptop.repo.read(".gitconfig")).toContain("##only server\n[gc]");
  });
  test.each([
    ["record it as it is", "[user]\n# why\n\tname = Ann\n"],
    ["keep the blocks", "##only server\n[gc]\n\tauto = 0\n##end\n[user]\n# why\n\tname = Ann\n"],
    ["give up", GITCONFIG.replace("[user]\n", "[user]\n# why\n")],
  ])("is held where other comments remain, and the command to %s works", (words, generic) => {
    const host = deployed({ ".gitconfig": GITCONFIG.replace("[user]\n", "[user]\n# why\n") });
    host.git("config", "--global", "--remove-section", "pull");
    host.run(...suggested(host.fails("-G"), words));
    expect(host.repo.read(".gitconfig")).toBe(generic);
    host.run("status", "--check");
  });
});

test("-G FILE names only the hosts whose file changes", () => {
  const rules = "##only desktop\n/b ignore\n##end\n";
  const block = "##not laptop\nx\n##end\n";
  const host = deployed({ a: `${INI}`, b: block, [FILES]: rules });
  host.write("a", "[ui]\ntheme=light\nfont=14\nzoom=1\n");
  host.write("b", "y\n");
  for (const name of ["a", "b"]) expect(host.run("-G", name).stderr).toMatch(/on server\n/);
});

describe("a half-typed block", () => {
  const RC = "a=1\nb=2\n##only gui\nc=3\n##end\n";
  test.each(["##only corp\n", "##only laptop\n", "##only corp\nnew\n##else\n"])(
    "%j above another is not recorded",
    (typed) => {
      const host = deployed({ f: RC });
      host.write("f", typed + RC);
      expect([host.fails("-G", "f"), host.read("f"), host.repo.read("f")]).toEqual([
        expect.stringContaining("f:1: this block has no ##end"),
        typed + RC,
        RC,
      ]);
      host.edit("f", "a=1\n", "a=1\n##end\n");
      host.run("-G", "f");
      expect(host.repo.read("f")).toBe(typed + RC.replace("a=1\n", "a=1\n##end\n"));
    },
  );
  test("nor is an end that was cut, to be pasted later", () => {
    const host = deployed({ f: `##only gui\nx\n##end\n${RC}` });
    host.write("f", `##only gui\nx\n${RC}`);
    expect(host.fails("-G", "f")).toContain("has no ##end");
  });
  test.each([
    ["a new branch with new lines", RC.replace("##only gui", "##only corp\nn=1\n##only gui"), []],
    ["two new branches", RC.replace("a=1\nb=2\n", "##only corp\na=1\n##only gui\nb=2\n##end\n"), []],
    ["a branch split in two", RC.replace("c=3\n", "c=3\n##only corp\nd=4\n"), []],
    ["a new branch around old lines, with --force", `##only corp\n${RC}`, ["--force"]],
  ])("is not %s", (_, saved, flags) => {
    const host = deployed({ f: RC });
    host.write("f", saved);
    host.run("-G", "f", ...flags);
    expect(host.repo.read("f")).toBe(saved);
  });
  test("whose end is typed above lines that dotmgr commented out leaves no comment for all", () => {
    const host = deployed({ f: "##only corp\na=1\nb=2\n##only gui\nc=3\n##end\n" });
    host.edit("f", "#a=1\n", "#a=1\n##end\n");
    expect([host.fails("-G", "f"), host.repo.read("f")]).toEqual([
      expect.stringContaining("f:4: "),
      expect.not.stringContaining("#b=2"),
    ]);
  });
});

describe("a save by rename is the newest text", () => {
  testWith("sed")("also after an edit through the link", () => {
    const { laptop } = fleet({ ".zshrc": "a\n" });
    laptop.exec("sh", ["-c", "echo oops=1 >> .zshrc; sed -i /oops/d .zshrc"]);
    expect(laptop.run("diff").stdout).not.toContain("+oops");
    laptop.run("sync");
    expect([laptop.read(".zshrc"), laptop.git("show", "origin/main:.zshrc"), laptop.isLink(".zshrc")]).toEqual([
      "a\n",
      "a\n",
      true,
    ]);
    expect(laptop.backups()).toEqual(["a\noops=1\n"]);
  });
  test("for undo, which takes no older text from under it", () => {
    const generic = "##only extra\nx\n##else\ny\n##end\nz\n";
    const host = deployed({ f: generic });
    host.run("tags", "add", "extra");
    host.run("-Sl");
    host.replace("f", host.read("f").replace("z", "Z"));
    expect(host.fails("undo")).toContain("~/f: changed after that run");
    host.run("undo", "--force");
    host.run("-G");
    expect([host.repo.read("f"), host.read("f"), host.backups()]).toEqual([
      generic,
      generic.replace("\nx", "\n#x"),
      ["##only extra\nx\n##else\n#y\n##end\nZ\n"],
    ]);
  });
});

test.each([
  [
    "a key that another host sets",
    "##only server\n[core]\neditor = nano\n##end\n",
    (text) => `${text}[core]\n\teditor = code\n`,
  ],
  ["YAML indented anew", "a:\n  x: 1\n##only server\n  y: 3\n##end\n", (text) => text.replace("  x", "    x")],
  [
    "a new Host above a block",
    "Host a\n  User x\n##only server\n  Port 1\n##end\n",
    (text) => text.replace("x\n", "x\nHost n\n"),
  ],
])("%s is held, and -G FILE names the host that it changes", (_, generic, change) => {
  const host = deployed({ f: generic });
  host.write("f", change(host.read("f")));
  expect([host.fails("-G"), host.repo.read("f")]).toEqual([expect.stringContaining("held"), generic]);
  expect(host.run("-Gq", "f").stderr).toMatch(/on server\n/);
});

test("a section whose markers a program dropped is held, not added a second time", () => {
  const host = deployed({ ".npmrc": "fund=false\n", [FILES]: "/.npmrc section\n" });
  host.write(".npmrc", "fund=true\n");
  expect([host.fails("-Sl"), host.read(".npmrc")]).toEqual([expect.stringContaining("held"), "fund=true\n"]);
  host.run("-Sl", "--force", ".npmrc");
  expect(host.read(".npmrc")).toContain("fund=true\n# >>> dotmgr >>>\nfund=false\n");
  host.write(".npmrc", "other=1\n");
  host.run("-Sl");
  expect(host.read(".npmrc")).toContain("fund=false");
});
