import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { CONFIG, deployed, FILES, fleet, fresh, Machine, scratch, TAGS } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";

const withStray = (text) => Buffer.concat([Buffer.from("# caf\xe9\n", "latin1"), Buffer.from(text)]);

test("one Latin-1 byte in a comment changes nothing else, in any file", () => {
  const host = deployed({
    [CONFIG]: withStray("[vars]\nname = Zoë 日本\n"),
    [TAGS]: withStray("laptop: büro\n"),
    [FILES]: withStray("/größe template\n"),
    größe: withStray("ü {{ name }}\n##only büro\nx\n##end\n"),
  });
  expect(host.bytes("größe")).toEqual(withStray("ü Zoë 日本\n##only büro\nx\n##end\n"));
  host.append("größe", "ß\n");
  host.run("-G");
  host.run("tags", "add", "été");
  expect([host.repo.bytes("größe"), host.repo.bytes(TAGS)]).toEqual([
    withStray("ü {{ name }}\n##only büro\nx\n##end\nß\n"),
    withStray("laptop: büro été\n"),
  ]);
});

describe("a section is written as its file is", () => {
  const whole = (section) => `theirs\n# >>> dotmgr >>>\n${section}# <<< dotmgr <<<\n`;
  const FORMS = {
    "UTF-8": (text) => Buffer.from(text),
    CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  };
  test.each([
    ["UTF-8", "encoding=utf-16-le-bom", FORMS["UTF-8"]],
    ["UTF-8", "encoding=utf-8-bom", FORMS["UTF-8"]],
    ["UTF-8", "", FORMS["UTF-16"]],
    ["CRLF", "", FORMS["UTF-8"]],
    ["UTF-16", "", FORMS["UTF-8"]],
  ])("in %s, with %j", (form, rule, stored) => {
    const host = fresh({ f: stored("é\n"), [FILES]: `/f section ${rule}\n` });
    host.write("f", FORMS[form]("theirs\n"));
    host.run("-Sl");
    expect(host.bytes("f")).toEqual(FORMS[form](whole("é\n")));
    host.write("f", FORMS[form](whole("é\nnew\n")));
    host.run("-G");
    expect(host.repo.bytes("f")).toEqual(stored("é\nnew\n"));
    host.run("-D", "f");
    expect(host.bytes("f")).toEqual(FORMS[form]("theirs\n"));
  });
  test("and an editor that changes all its line endings changes no other host's", () => {
    const host = deployed({ f: "a\n", [FILES]: "/f section\n" });
    host.write("f", host.read("f").replaceAll("\n", "\r\n"));
    expect([host.run("-G").stdout, host.repo.read("f")]).toEqual(["", "a\n"]);
  });
});

testWith("ssh")("under umask 002 nothing arrives group-writable, and ssh takes its config", () => {
  const host = fresh({ ".ssh/config": "Host x\n  Port 2222\n", made: "", [FILES]: "/made create\n" });
  expect(host.exec("sh", ["-c", "umask 002; dotmgr -Sl"]).status).toBe(0);
  expect([".ssh", ".ssh/config", "made"].map((name) => host.mode(name))).toEqual([0o755, 0o644, 0o644]);
  host.write("include", `Include ${host.path(".ssh/config")}\n`);
  expect(host.exec("ssh", ["-G", "-F", "include", "x"]).stdout).toContain("port 2222");
});

describe("this machine's home stays out of the repository", () => {
  const UNIT = ".config/systemd/user/a.service";
  const WANTED = ".config/systemd/user/default.target.wants/a.service";
  test.each([
    ["home", (host) => host.path(UNIT)],
    ["the stage", (host) => host.stage.path(UNIT)],
  ])("with a link into %s", (_, target) => {
    const { laptop, server } = fleet({ [UNIT]: "unit\n", other: "other\n" });
    laptop.link(WANTED, target(laptop));
    laptop.run("-A", ".config/systemd");
    for (const host of [laptop, server]) host.run("sync");
    for (const host of [laptop, server]) {
      expect([host.repo.target(WANTED), host.target(WANTED), host.read(WANTED)]).toEqual([
        `~/${UNIT}`,
        host.path(UNIT),
        "unit\n",
      ]);
      host.run("status", "--check");
    }
    server.remove(WANTED);
    server.link(WANTED, server.path("other"));
    server.run("-G");
    expect(server.repo.target(WANTED)).toBe("~/other");
    server.run("undo");
    expect(server.git("status", "--porcelain")).toBe("");
    expect(laptop.exec("sh", ["-c", "dotmgr export | tar tv"]).stdout).toContain("a.service -> ../a.service");
  });
  test("with a path that the shell has expanded", () => {
    const { laptop, server } = fleet({ a: "a\n" });
    laptop.write("b", "b\n");
    laptop.run("chattr", `path=${laptop.path("x")}`, "a");
    laptop.run("-A", "--set", `path=${laptop.path("b")}`, "b");
    for (const host of [laptop, server]) host.run("sync");
    expect([server.repo.read(FILES), server.read("x")]).toEqual(["/a path=~/x\n/b path=~/b\n", "a\n"]);
  });
});

test("what Finder and Explorer leave in the repository is neither deployed nor committed", () => {
  const { laptop } = fleet({ "d/f": "" });
  laptop.write(".DS_Store", "home's");
  for (const name of [".DS_Store", "d/.DS_Store", "d/._f", "d/Thumbs.db"]) laptop.repo.write(name, "litter");
  laptop.run("-Sl");
  laptop.run("sync");
  expect([laptop.read(".DS_Store"), laptop.files("d"), laptop.git("ls-files")]).toEqual([
    "home's",
    ["d/f"],
    `${TAGS}\nd/f\n`,
  ]);
});

test("-A leaves a plugin's clone whole, and offers a line that brings it to other hosts", () => {
  const plugin = fresh({ "plugin.vim": "one\n" });
  const { laptop, server } = fleet();
  laptop.write(".vim/vimrc", "rc\n");
  laptop.git("clone", "--quiet", plugin.repo.root, laptop.path(".vim/pack/my plugin"));
  const [, line] = /externals.conf: +(.*)/.exec(laptop.run("-A", ".vim").stderr);
  expect(laptop.fails("-A", ".vim/pack/my plugin")).toContain("left whole");
  plugin.repo.write("plugin.vim", "two\n");
  plugin.commitAll();
  laptop.git("-C", laptop.path(".vim/pack/my plugin"), "pull", "--quiet");
  expect(laptop.repo.files(".vim")).toEqual([".vim/vimrc"]);
  laptop.repo.write(".config/dotmgr/externals.conf", `${line}\n`);
  for (const host of [laptop, server]) host.run("sync");
  expect(server.read(".vim/pack/my plugin/plugin.vim")).toBe("two\n");
  laptop.run("-A", "--force", ".vim/pack/my plugin");
  expect(laptop.repo.has(".vim/pack/my plugin/plugin.vim")).toBe(true);
});

describe("a host's name", () => {
  const RC = "##only gui\nx\n##end\n";
  /** Only root can rename a machine, so the name that Node reports is replaced. */
  function called(host, name) {
    const preload = `${scratch()}/name.cjs`;
    fs.writeFileSync(preload, `require("node:os").hostname = () => ${JSON.stringify(name)};`);
    delete host.env.DOTMGR_HOST;
    host.env.NODE_OPTIONS += ` --require "${preload}"`;
  }

  test.each(["", "*: all\n"])("stays when the network changes it, until the new one is accepted (%j)", (line) => {
    const { laptop } = fleet({ ".rc": RC, [TAGS]: `${line}laptop: gui\nserver:\n` });
    called(laptop, "dhcp-17");
    const { stderr } = laptop.run("sync");
    expect([stderr.match(/dotmgr:/g), laptop.run("sync").stderr, laptop.read(".rc")]).toEqual([["dotmgr:"], "", RC]);
    laptop.run(.../accept the new name: dotmgr (.*)/.exec(stderr)[1].split(" "));
    laptop.run("sync");
    expect(laptop.read(".rc")).toBe(RC.replace("x", "#x"));
  });
  test("changes at once to one that is listed", () => {
    const host = deployed({ ".rc": RC });
    called(host, "server");
    expect([host.run("-S").stderr, host.read(".rc")]).toEqual(["", RC.replace("x", "#x")]);
  });
  test.each([
    ["laptop", "laptop"],
    ["Ann Laptop", "Ann-Laptop"],
    ["a:b [1].local", "a-b-1-"],
  ])("%j is written so that it is found, and is a tag from the start", (name, listed) => {
    const host = new Machine(name);
    host.run("-I");
    host.repo.write(".rc", `##only ${listed}\nx\n##end\n`);
    expect([host.run("-Sl").stderr, host.read(".rc"), host.repo.read(TAGS)]).toEqual([
      "",
      expect.stringContaining("\nx\n"),
      expect.stringContaining(`\n${listed}: ${listed}\n`),
    ]);
    const second = fresh({}, new Machine(name));
    second.run("tags", "add", "extra");
    expect(second.run("tags")).toMatchObject({ stdout: expect.stringContaining("extra\n"), stderr: "" });
  });
});

describe("what the user has taken back", () => {
  test.each([["undo"], ["-Sl"]])("by eject is left alone by sync and watch, until %s", (command) => {
    const { laptop, server } = fleet({ ".rc": "a\n" });
    laptop.run("eject");
    server.publish({ ".new": "new\n" });
    const before = laptop.snapshot();
    expect([laptop.fails("sync"), laptop.run("watch").stdout]).toEqual(
      Array(2).fill(expect.stringContaining("was ejected")),
    );
    expect(laptop.snapshot()).toEqual(before);
    laptop.run(command);
    expect([laptop.run("sync").stderr, laptop.isLink(".rc"), laptop.has(".new")]).toEqual(["", true, true]);
  });
  test("by -D --keep is left alone by sync", () => {
    const { laptop } = fleet({ ".rc": "a\n" });
    laptop.run("-D", "--keep", ".rc");
    laptop.append(".rc", "mine\n");
    expect([laptop.run("sync").stderr, laptop.read(".rc")]).toEqual([
      expect.stringContaining("dotmgr -Sl .rc"),
      "a\nmine\n",
    ]);
    laptop.run("-Dr", ".rc");
    expect([laptop.run("sync").stderr, laptop.read(".rc")]).toEqual(["", "a\nmine\n"]);
  });
});
