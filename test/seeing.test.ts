import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh, Machine, TAGS } from "./support/fleet.ts";

const TEXT = "one\ntwo\nthree\n";
const states = (host) =>
  Object.fromEntries(JSON.parse(host.run("status", "--json").stdout).files.map(({ path, state }) => [path, state]));

function untidy() {
  const names = ["clean", "edited", "outdated", "diverged", "conflict", "deleted", "unlinked", "error"];
  const host = deployed(Object.fromEntries(names.map((name) => [name, TEXT])));
  for (const name of ["edited", "diverged", "conflict"]) host.edit(name, "one", "mine");
  for (const name of ["outdated", "diverged"]) host.repo.edit(name, "three", "theirs");
  host.repo.edit("conflict", "one", "theirs");
  host.repo.remove("deleted");
  host.repo.write("new", TEXT);
  host.repo.write("error", "##only\n##end\n");
  host.remove("unlinked");
  return host;
}

describe("status", () => {
  test("names each state, and changes nothing", () => {
    const host = untidy();
    const before = host.snapshot();
    for (const [path, state] of Object.entries(states(host))) expect(state).toBe(path === TAGS ? "clean" : path);
    expect(host.run("status").stdout).toMatch(/^~\/edited +edited here +dotmgr -G edited$/m);
    expect([host.attempt("status", "--check").status, host.attempt("status", "--check", "clean").status]).toEqual([
      1, 0,
    ]);
    expect(host.snapshot()).toEqual(before);
  });
  test("gives commands that settle each file", () => {
    const host = untidy();
    host.env.EDITOR = "echo merged >";
    host.repo.write("error", TEXT);
    for (const { command } of JSON.parse(host.run("status", "--json").stdout).files)
      if (command) host.exec("sh", ["-c", command]);
    host.run("status", "--check");
    expect(host.read("conflict")).toBe("merged\n");
  });
  test("says how far git is ahead and behind", () => {
    const { laptop, server } = fleet({ ".rc": TEXT });
    server.publish({ ".new": "" });
    laptop.append(".rc", "x\n");
    laptop.run("-Gc");
    laptop.git("fetch");
    expect(JSON.parse(laptop.run("status", "--json").stdout).git).toEqual({
      upstream: "origin/main",
      ahead: 1,
      behind: 1,
      uncommitted: 0,
    });
    expect(laptop.run("status").stdout).toContain("1 commit ahead of origin/main, 1 commit behind");
  });
});

describe("diff", () => {
  test("labels what -G would record and what -S would change", () => {
    const hunk = (...lines) => ["--- a/diverged", "+++ b/diverged", "@@ -1,3 +1,3 @@", ...lines];
    expect(untidy().run("diff", "diverged").stdout.trimEnd().split("\n")).toEqual([
      "# -G would record: ~/diverged",
      ...hunk("-one", "+mine", " two", " theirs"),
      "# -S would change: ~/diverged",
      ...hunk(" mine", " two", "-three", "+theirs"),
    ]);
  });
  test("shows both sides of a conflict, and nothing for a file in step", () => {
    const host = untidy();
    expect(host.run("diff", "conflict").stdout).toMatch(
      /edited here.*\+mine.*in the repository.*\+theirs.*dotmgr resolve conflict/s,
    );
    expect(host.run("diff", "clean", "unlinked").stdout).toBe("");
  });
  test.each([10, 3000])("is a patch that git applies, for %i rewritten lines", (count) => {
    const lines = (word) => Array.from({ length: count }, (_, at) => `${word} ${at}`).join("\n");
    const host = deployed({ ".rc": lines("old") });
    host.write(".rc", lines("new"));
    host.write("patch", host.run("diff").stdout);
    host.git("apply", host.path("patch"));
    expect(host.repo.read(".rc")).toBe(lines("new"));
  });
  test("names binary and mode changes", () => {
    const host = deployed({ ".bin": "\0a", ".sh": "" });
    host.write(".bin", "\0b");
    host.chmod(".sh", 0o755);
    expect(host.run("diff").stdout).toMatch(/binary.*mode 644 becomes 755/s);
  });
});

test("cat shows a file as any host would get it", () => {
  const host = fresh({ [TAGS]: "laptop:\nmac: sys:macos\n", ".rc": "##only sys:osx\nx\n##end\n" });
  expect(host.run("cat", ".rc").stdout).toContain("\n#x\n");
  expect(host.run("cat", ".rc", "--host", "mac").stdout).toContain("\nx\n");
});

test("list shows what is managed, or what isn't", () => {
  const host = deployed({ ".config/a/rc": "" });
  for (const name of [".config/a/other", ".cache/x/y", ".loose"]) host.write(name, "");
  expect(host.run("list").stdout).toBe(`.config/a/rc\n${TAGS}\n`);
  expect(host.run("list", "--unmanaged").stdout).toBe(".cache/\n.config/a/other\n.local/\n.loose\n");
});

test("blocks is a table of blocks against hosts", () => {
  expect(fresh({ ".rc": "##only gui\n##else\n##end\n" }).run("blocks").stdout.trimEnd().split("\n")).toEqual([
    "file   block       laptop  server  desktop",
    ".rc:1  ##only gui  yes     -       yes",
    ".rc:2  ##else      -       yes     -",
  ]);
});

describe("check", () => {
  test("passes automatic tags and users", () => {
    expect(fresh({ ".rc": "##only sys:plan9 host:x root@* ann@gui\n##end\n" }).run("check").stdout).toContain(
      "0 problems",
    );
  });
  test("reports each mistake with file and line", () => {
    const files = {
      ".a": "# a\n##only gui\n",
      ".b": "x\n##end\n",
      ".c": "# c\n##else\n##end\n",
      ".d": "x\n\n##not lpatop\n##end\n",
    };
    expect(fresh(files).fails("check")).toMatch(
      /\.a:2: this block has no.*\.b:2: stray ##end.*\.c:2: stray ##else.*\.d:3: no host has the tag "lpatop"\n +did you mean laptop\?/s,
    );
  });
  test("serves as a pre-commit hook, and in CI", () => {
    const host = deployed({ ".rc": TEXT });
    host.repo.write(".git/hooks/pre-commit", "#!/bin/sh\nexec dotmgr check\n", 0o755);
    host.append(".rc", "##only typo\n##end\n");
    expect(host.fails("-Gc")).toContain('no host has the tag "typo"');
    const runner = new Machine("ci");
    expect([runner.exec("dotmgr", ["check"], { env: { DOTMGR_REPO: host.repo.root } }).status, runner.files()]).toEqual(
      [1, []],
    );
  });
});

describe("tags", () => {
  const FILE = "# hosts\r\nlaptop:  a  b   # mine\r\nserver: a";
  test("are listed, added and removed, keeping comments and order", () => {
    const host = deployed({ [TAGS]: FILE });
    host.run("tags", "add", "c", "a");
    host.run("tags", "remove", "a");
    expect([host.read(TAGS), host.repo.read(TAGS)]).toEqual(Array(2).fill(FILE.replace("  a  b", "  b c")));
    expect(host.run("tags").stdout).toMatch(/^b\nc\nhost:laptop\nsys:/);
  });
  test("of a new host get a new line", () => {
    const host = fresh({ [TAGS]: FILE });
    host.run("tags", "add", "x", "--host", "new.lan");
    expect(host.repo.read(TAGS)).toBe(`${FILE}\r\nnew: x\r\n`);
  });
  test("are changed in the file that is in force", () => {
    const host = fresh();
    host.write("own.conf", "laptop:\n");
    host.env.DOTMGR_TAG_CONF = host.path("own.conf");
    host.run("tags", "add", "x");
    expect([
      host.read("own.conf"),
      host.git("status", "--porcelain"),
      host.attempt("tags", "add", "a+b").status,
    ]).toEqual(["laptop: x\n", "", 2]);
  });
});

test("doctor passes a healthy setup, and names what is wrong", () => {
  const { laptop } = fleet({ ".rc": TEXT });
  laptop.env.EDITOR = "cat";
  expect(laptop.run("doctor").stdout).toMatch(/^(ok .*\n){9}$/);
  laptop.write(TAGS, "laptop\n");
  expect(laptop.expecting(1, ["doctor"]).stdout).toMatch(/failed +config: .*tags.conf:1/);
  expect(new Machine().expecting(1, ["doctor"]).stdout).toContain("dotmgr -I");
});

test("edit opens the generic file, then specializes", () => {
  const host = deployed({ "a $(b)": "##only server\nx\n##end\n" });
  host.env.EDITOR = "sed -i s/^x/y/";
  host.run("edit", "a $(b)");
  expect(host.read("a $(b)")).toBe("##only server\n#y\n##end\n");
  host.run("undo");
  expect(host.repo.read("a $(b)")).toContain("\nx\n");
  host.env.EDITOR = "false";
  expect(host.fails("edit", "a $(b)")).toContain("nothing was specialized");
});

test("cd starts a shell in the repository", () => {
  const host = deployed();
  expect(host.exec("dotmgr", ["cd"], { input: "pwd; exit 3" })).toMatchObject({
    stdout: `${host.repo.root}\n`,
    status: 3,
  });
});
