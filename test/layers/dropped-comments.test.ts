import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet } from "../support/fleet.ts";
import { suggested } from "../support/hints.ts";
import { testWith } from "../support/programs.ts";
import { INI } from "../support/samples.ts";

const live = (generic) => generic.replace("font=10", "#font=10");

function configparser(host, statement, spaces = "False") {
  const script = `import configparser\nc = configparser.ConfigParser()\nc.read("app.ini")\n${statement}\nc.write(open("app.ini", "w"), ${spaces})`;
  expect(host.exec("python3", ["-c", script]).stderr).toBe("");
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
