import { describe, expect, test } from "vitest";
import { withRule } from "../src/attributes/editing.ts";
import { attributesFrom, parseRules } from "../src/attributes/rules.ts";
import { deployed, FILES, fleet, fresh, TAGS } from "./support/fleet.ts";

const attributes = (rules, path) => JSON.parse(JSON.stringify(attributesFrom(parseRules(rules, "f"), path)));
const BLOCK = "one\n##only server\ns\n##else\nl\n##end\ntwo\n";

describe("files.conf", () => {
  test.each([
    ["*.conf copy", "a/b.conf", { copy: true }],
    ["/b.conf copy", "a/b.conf", {}],
    ["a/ copy\na/b -copy # why", "a/b", { copy: false }],
    ['"my dir/*" comment=# raw', "my dir/x", { comment: "#", raw: true }],
    ['x comment=\\"', "x", { comment: '"' }],
    [".ssh mode=700", ".ssh/config", {}],
    [".ssh/** mode=600", ".ssh/a/key", { mode: 0o600 }],
    ["a mode=600\na -mode", "a", {}],
    ['.config/app path="~/Library/My App"', ".config/app/x/y", { path: "~/Library/My App/x/y" }],
    ["app/* path=~/b", "app/x/y", { path: "~/b/x/y" }],
    ["A ignore", "a", {}],
  ])("%j gives %s %j", (rules, path, expected) => expect(attributes(rules, path)).toEqual(expected));

  test.each([
    ["x cpoy", /unknown attribute "cpoy"\n +did you mean copy/],
    ["x mode=999", /"999" is no value for mode\n.*mode=600/],
    ["x eol=crfl", /did you mean crlf/],
    ["x copy=yes", /takes no value/],
    ['x path="a', /never closed/],
  ])("the line %s is reported, and holds back only its files", (line, message) => {
    const host = fresh({ [FILES]: `\n${line}\n`, x: "", y: "" });
    for (const command of ["-Sl", "check"])
      expect(host.fails(command)).toMatch(new RegExp(`files.conf:2: .*${message.source}`, "s"));
    expect([host.has("x"), host.has("y")]).toEqual([false, true]);
  });

  test("a pulled rule takes effect in the same run", () => {
    const { laptop, server } = fleet({ ".rc": "x\n" });
    laptop.publish({ [FILES]: "##only server\n.rc ignore\n##end\n" });
    server.run("-Ssl");
    laptop.run("-Sl");
    expect([server.has(".rc"), server.stage.has(".rc"), laptop.has(".rc")]).toEqual([false, false, true]);
    expect([server.run("list", "--ignored").stdout, server.run("list").stdout.includes(".rc")]).toEqual([
      ".rc\n",
      false,
    ]);
    server.run("status", "--check");
  });

  test("writing a rule keeps comments and blocks, and makes it the last word", () => {
    const text = "# mine\n/a copy raw # why\n##only x\n/a copy\n##end";
    expect(withRule(text, "/a", ["-copy"])).toBe("# mine\n/a raw # why\n##only x\n/a copy\n##end\n/a -copy\n");
    expect(withRule('"/a b" mode=600\n', "/a b", ["mode=644", "copy"])).toBe('"/a b" mode=644 copy\n');
  });
});

describe("the header", () => {
  const HEADED =
    "#!/bin/sh\n# dotmgr\n##use not server\n##path ~/mac sys:macos\n##path ~/moved gui\n##set copy mode=600\n##end\n##only server\nx\n##end\n";
  test("chooses hosts, place and attributes, and stays in the file", () => {
    const { laptop, server } = fleet({ ".rc": HEADED });
    expect([laptop.read("moved"), laptop.isLink("moved"), laptop.mode("moved")]).toEqual([
      HEADED.replace("\nx", "\n#x"),
      false,
      0o600,
    ]);
    expect([laptop.has(".rc"), server.has(".rc"), server.has("moved")]).toEqual([false, false, false]);
    laptop.append("moved", "y\n");
    laptop.run("-G", "moved");
    expect([laptop.repo.read(".rc"), laptop.run("check").stderr]).toEqual([`${HEADED}y\n`, ""]);
  });
  test("gets file and line for its mistakes", () => {
    const host = fresh({
      ".a": "# dotmgr\n##set cpy\n##end\n",
      ".b": "# dotmgr\n##use gui\nx\n",
      ".c": "# dotmgr\nx\n",
    });
    expect(host.fails("-Sl")).toMatch(/\.a:2: unknown attribute.*\.b:1: this header has no ##end/s);
    expect(host.has(".c")).toBe(true);
  });
});

describe("a file that leaves or moves", () => {
  test.each(["ignore", "path=.new"])("with %s is cleaned up, unless it was edited", (rule) => {
    const host = deployed({ ".a": "a\n", ".b": "b\n" });
    host.append(".b", "edit\n");
    host.repo.write(FILES, `.a ${rule}\n.b ${rule.replace("new", "other")}\n`);
    expect(host.fails("-Sl")).toMatch(/~\/.b: .*has an edit, so it was kept/);
    expect([host.has(".a"), host.has(".new"), host.read(".b")]).toEqual([false, rule !== "ignore", "b\nedit\n"]);
    host.run("undo");
    expect([host.read(".a"), host.has(".new")]).toEqual(["a\n", false]);
    host.run("-G");
    host.run("-Sl");
    expect([host.has(".b"), host.repo.read(".b")]).toEqual([false, "b\nedit\n"]);
  });
  test.each([".a path=.b", ".a path=.b/inner"])("%s is refused before anything is written", (rule) => {
    const host = fresh({ ".a": "a\n", ".b": "b\n", ".c": "c\n", [FILES]: `##only gui\n${rule}\n##end\n` });
    expect(host.fails("-Sl")).toMatch(/target of both .a and .b|lies inside ~\/.b/);
    expect([host.stage.has(".a"), host.has(".b"), host.has(".c")]).toEqual([false, rule.includes("inner"), true]);
    expect(host.fails("check")).toContain("on laptop, desktop");
  });
});

describe("permissions", () => {
  test("of private files and folders, and empty folders, travel", () => {
    const { laptop, server } = fleet();
    laptop.write(".ssh/config", "Host a\n", 0o600);
    laptop.exec("mkdir", ["-m", "750", ".ssh/sockets"]);
    laptop.chmod(".ssh", 0o700);
    laptop.run("-As", ".ssh");
    // Nothing may be more open on the way, so even a run that is killed leaves it private.
    server.git("pull");
    for (let at = 1; server.exec("dotmgr", ["-Sl"], { env: { TEST_KILL_AT: String(at) } }).status !== 0; at++) {
      if (server.has(".ssh")) expect(server.mode(".ssh")).toBe(0o700);
      if (server.stage.has(".ssh/config")) expect(server.stage.mode(".ssh/config")).toBe(0o600);
    }
    expect([".ssh", ".ssh/config", ".ssh/sockets"].map((name) => server.mode(name))).toEqual([0o700, 0o600, 0o750]);
    expect(laptop.git("status", "--porcelain")).toBe("");
  });
  test("of an existing folder are shown by status, set, and undone", () => {
    const host = deployed({ "d/f": "" });
    host.repo.write(FILES, "d mode=700\n");
    expect(host.run("status").stdout).toMatch(/~\/d +a folder/);
    host.run("-Sl");
    expect(host.mode("d")).toBe(0o700);
    host.run("undo");
    expect(host.mode("d")).toBe(0o755);
  });
});

describe("copy", () => {
  test("flows both ways, and chattr switches it with an edit in hand", () => {
    const host = deployed({ ".rc": BLOCK });
    host.append(".rc", "a\n");
    host.run("chattr", "copy", ".rc");
    expect([host.isLink(".rc"), host.repo.read(FILES)]).toEqual([false, "/.rc copy\n"]);
    host.edit(".rc", "a\n", "b\n");
    host.repo.edit(".rc", "one", "ONE");
    host.run("-G");
    expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([
      `${BLOCK.replace("one", "ONE").replace("\ns\n", "\n#s\n")}b\n`,
      `${BLOCK.replace("one", "ONE")}b\n`,
    ]);
    host.run("-Sl");
    const before = host.snapshot();
    host.run("-Sl");
    host.run("-G");
    expect(host.snapshot()).toEqual(before);
    host.run("chattr", "-copy", ".rc");
    expect(host.isLink(".rc")).toBe(true);
  });
  test("is the default under Library/Preferences, and with -A --copy", () => {
    const host = deployed({ "Library/Preferences/a.plist": "a" });
    host.write("my file", "x");
    host.run("-Ac", "--copy", "my file");
    expect([
      host.isLink("Library/Preferences/a.plist"),
      host.isLink("my file"),
      host.git("status", "--porcelain"),
    ]).toEqual([false, false, ""]);
  });
  test("stands in where no link can be made", () => {
    const host = fresh({ ".rc": "x\n" });
    host.env.TEST_NO_SYMLINKS = "1";
    host.run("-Sl");
    host.write("d/new", "new\n");
    host.run("-A", "d/new");
    for (const name of [".rc", "d/new"]) host.append(name, "y\n");
    host.run("-G");
    expect([host.isLink(".rc"), host.repo.read(".rc"), host.repo.read("d/new")]).toEqual([false, "x\ny\n", "new\ny\n"]);
  });
});

describe("section", () => {
  const sectioned = () => {
    const host = fresh({ ".bashrc": "mine", [FILES]: ".bashrc section\n" });
    host.write(".bashrc", "theirs", 0o640);
    host.run("-Sl");
    return host;
  };
  test("owns only its region, both ways", () => {
    const host = sectioned();
    expect([host.read(".bashrc"), host.mode(".bashrc")]).toEqual([
      "theirs\n# >>> dotmgr >>>\nmine\n# <<< dotmgr <<<\n",
      0o640,
    ]);
    host.append(".bashrc", "installer\n");
    host.run("status", "--check");
    host.edit(".bashrc", "mine\n", "mine\nmore\n");
    expect(host.run("diff").stdout).toContain("+more");
    host.run("-G");
    expect(host.repo.read(".bashrc")).toBe("mine\nmore");
    host.repo.write(".bashrc", "new\n");
    host.run("-S");
    expect(host.read(".bashrc")).toBe("theirs\n# >>> dotmgr >>>\nnew\n# <<< dotmgr <<<\ninstaller\n");
    host.run("-D", ".bashrc");
    expect(host.read(".bashrc")).toBe("theirs\ninstaller\n");
  });
  test("with damaged markers is an error, and nothing is written", () => {
    const host = sectioned();
    host.edit(".bashrc", "# <<< dotmgr <<<\n", "");
    host.repo.write(".bashrc", "new\n");
    const before = host.snapshot();
    for (const command of ["-Sl", "-G", "check"]) expect(host.fails(command)).toContain("~/.bashrc:2: the markers");
    expect(host.snapshot()).toEqual(before);
  });
});

test("create writes a missing file, then leaves it alone", () => {
  const host = deployed({ ".history": BLOCK, [FILES]: ".history create mode=600\n" });
  expect([host.isLink(".history"), host.mode(".history"), host.read(".history").includes("#s")]).toEqual([
    false,
    0o600,
    true,
  ]);
  host.write(".history", "mine\n");
  host.repo.write(".history", "theirs\n");
  for (const args of [["-Sl"], ["-G", ".history"], ["status", "--check"], ["-D"]])
    expect(host.run(...args).stderr).toBe("");
  expect([host.read(".history"), host.repo.read(".history")]).toEqual(["mine\n", "theirs\n"]);
});

describe("exact and remove", () => {
  test("take away what they name, with backups, and spare ignored files", () => {
    const host = fresh({ "d/kept": "", [FILES]: "d exact\n*.local ignore\n/.old remove\n/.cache/*/junk remove\n" });
    const unwanted = ["d/stray", "d/sub/stray", ".old/a", ".cache/x/junk"];
    for (const name of [...unwanted, "d/sub/x.local", ".cache/x/other"]) host.write(name, name);
    host.link("d/link", host.path(".cache"));
    expect(host.run("status").stdout).toMatch(/~\/d\/stray +must go/);
    host.run("-Sl");
    expect([host.files("d"), host.files(".cache"), host.has(".old")]).toEqual([
      ["d/kept", "d/sub/x.local"],
      [".cache/x/other"],
      false,
    ]);
    expect(host.backups().sort()).toEqual(unwanted.toSorted());
    expect(host.run("-Sl").stdout).toBe("");
    host.run("undo");
    expect(unwanted.map((name) => host.read(name))).toEqual(unwanted);
  });
  test("never touch dotmgr's own folders", () => {
    const host = fresh({ ".local/bin/x": "", [FILES]: ".local exact\n.config exact\n/.local/share remove\n" });
    host.write(".config/dotmgr/local.ini", "");
    host.run("-Sl");
    host.run("-Sl");
    expect([
      host.git("status", "--porcelain"),
      host.has(".config/dotmgr/local.ini"),
      host.read(".local/bin/x"),
      host.backups(),
    ]).toEqual(["", true, "", []]);
  });
});

test.each([
  ["raw", BLOCK, BLOCK],
  ["strip", BLOCK, "one\nl\ntwo\n"],
  ["comment=REM", "REMREMonly server\ns\n", "REMREMonly server\nREMs\n"],
  ["eol=crlf", "one\ntwo\r\n", "one\r\ntwo\r\n"],
  ["encoding=utf-8-bom", "é\n", "\ufeffé\n"],
  ["encoding=utf-16-le-bom eol=crlf", "é\n", Buffer.from("\ufeffé\r\n", "utf16le")],
  ["encoding=utf-16-be", "é\n", Buffer.from("é\n", "utf16le").swap16()],
])("%s shapes the live file, and an edit comes back in the generic form", (rule, generic, live) => {
  const host = deployed({ f: generic, [FILES]: `/f ${rule}\n`, [TAGS]: "laptop:\n" });
  expect(host.bytes("f")).toEqual(Buffer.from(live));
  host.write(
    "f",
    Buffer.concat([
      host.bytes("f"),
      rule.includes("16") ? Buffer.from(rule.includes("le") ? "z\0" : "\0z") : Buffer.from("z"),
    ]),
  );
  host.run("-G");
  expect(host.repo.read("f")).toBe(`${generic}z`);
});

test("a faulty header is not recorded, and chattr says when a header wins", () => {
  const host = deployed({ ".h": "# dotmgr\n##set copy\n##end\n" });
  expect(host.run("chattr", "-copy", ".h").stderr).toContain(".h:2: the header sets copy too");
  host.edit(".h", "copy", "cpy");
  expect(host.fails("-G")).toMatch(/~\/.h:2: unknown attribute.*copy/s);
});

test("with strip, lines that straddle a block's edge unevenly are refused", () => {
  const host = deployed({ f: "a\n##only gui\ng1\ng2\n##end\nz\n", [FILES]: "/f strip\n" });
  host.write("f", "A\nG\nZ\n");
  expect(host.fails("-G")).toContain("not clear which hosts");
});
