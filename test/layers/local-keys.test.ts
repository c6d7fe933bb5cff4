import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet, fresh } from "../support/fleet.ts";

test.each([
  ["pypi.password", "[pypi]\nuser: a\n", "password: SECRET\n", ""],
  ["pypi.password", "[pypi] ; remark\nuser = a\n", "password = SECRET\n", ""],
  ["pypi.password", "[ pypi ]\nuser = a\n", "Password=SECRET\n", ""],
  ["pypi.password", "[pypi]\n", "password: a=SECRET\n  SECRET\n\n  SECRET\n", "user = a\n"],
  ["pypi.password", "[pypi]\n", 'password = """\nSECRET\nx = SECRET\n"""\n', "user = 1\n"],
  ["pypi.password", '[pypi]\nnote = """\n[other]\n"""\n', "password = 'SECRET'\n", ""],
  ["pypi.password", '[pypi]\nlist = [\n["other"]\n]\n', '"password" = "SECRET"\n', ""],
  ["pypi.password", "user = 1\n", "pypi.password = 'SECRET'\n", ""],
  ["a.keys", "[a]\n", 'keys = [\n"SECRET",\n]\n', "user = 1\n"],
  ["credential.*", "[user]\n\tname = a\n", '[credential "https://x"]\n\tusername = SECRET\n', ""],
  ["credential", "[user]\n\tname = a\n", '[Credential "https://x"] # why\n\tSECRET\n', ""],
  ["remote.origin.url", '[remote "origin"]\n\tfetch = a\n', "\turl = SECRET\n", ""],
  ["user.email", "[user]\nname = a\n", "\temail = SECRET\n", ""],
  ["*_authToken", "registry=https://x\n", "//x/:_authToken=SECRET\n", ""],
  ["TOKEN", "A=1\n", 'export TOKEN="SECRET\nSECRET"\n', "B=2\n"],
  ["TOKEN", "A=1\n[ -f ~/.fzf ] && . ~/.fzf\n[[ $- != *i* ]] && return\n[[ -f x ]]\n", "export TOKEN=SECRET\n", ""],
  ["pypi.password", "[DEFAULT]\nuser = a\n", "password = SECRET\n", "[pypi]\nx = 1\n"],
  ["a.b.path", "[a][b]\nx=1\n", "path[$e]=SECRET\n", ""],
  ["db.password", "user=a\n", "db.password SECRET\n", ""],
  ["default.s3", "[default]\n", "s3 =\n  key = SECRET\n", "region = a\n"],
])("local=%s keeps its value out of %j", (pattern, head, local, tail) => {
  const host = deployed();
  host.write("f", head + local + tail);
  host.run("-A", `--local=${pattern}`, "f");
  expect([host.repo.read("f"), host.read("f")]).toEqual([head + tail, head + local + tail]);
  host.repo.write("f", `# new\n${head}${tail}`);
  host.run("-S");
  expect(host.read("f").match(/SECRET/g)).toEqual(local.match(/SECRET/g));
  host.run("status", "--check");
});

test.each([
  ["pypi.password", "f", 'pypi = { user = "a", password = "SECRET" }\n'],
  ["a.b.password", "f", '[a]\nb = { c = { d = 1 }, password = "SECRET" }\n'],
  ["pypi.password", "f", "[pypi] password = SECRET\n"],
  ["pypi.password", "f", "[pypi]\npassword = SECRET\n  more = SECRET\n"],
  ["pypi.password", "f", "[pypi]\npath = C:\\\npassword = SECRET\n"],
  ["pypi.password", "f", "pypi:\n  password: SECRET\n"],
  ["password", "f", '<a password="SECRET"/>\n'],
  ["TOKEN", "f", "A=1 TOKEN=SECRET\n"],
  ["TOKEN", "f", "TOKEN=$(cat <<EOF\nSECRET\nEOF\n"],
  ["TOKEN", "f", "A=1\nTOKEN=SECRET\n\0"],
  ["password", "f", "[pypi]\npassword = SECRET\n"],
  ["s.token", "f", "[[s]]\ntoken = 'a'\n[[s]]\ntoken = 'SECRET'\n"],
  ["servers.token", "f.json", '{"servers": [{"token": "SECRET"}]}'],
  ["servers.*.token", "f.json", '{"servers": [{"token": "SECRET"}]}'],
])("local=%s refuses what it can't be sure of in %s: %j", (pattern, name, text) => {
  const host = deployed();
  host.write(name, text);
  expect([host.fails("-A", `--local=${pattern}`, name), host.repo.has(name), host.read(name)]).toEqual([
    expect.stringMatching(/local/),
    false,
    text,
  ]);
});

test.each([
  ["typed into files.conf", (host) => host.append(FILES, "/f local=a.password\n"), ["sync"]],
  ["pulled", (host) => host.repo.append(FILES, "/f local=a.password\n"), ["-G", "f"]],
  ["given with -A", () => {}, ["-A", "--local=a.password", "f"]],
  [
    "met by -S in a merge",
    (host) => {
      host.repo.append(FILES, "/f local=a.password\n");
      host.repo.edit("f", "x=1", "x=2");
    },
    ["-S"],
  ],
])("a rule that was just %s protects an edit that is waiting", (_, addRule, args) => {
  const { laptop } = fleet({ f: "[a]\nx=1\ny=1\n", [FILES]: "/other copy\n" });
  laptop.append("f", "z=1\npassword=SECRET\n");
  addRule(laptop);
  laptop.run(...args);
  laptop.run("sync");
  expect([laptop.repo.read("f"), laptop.read("f")]).toEqual([
    expect.stringMatching(/y=1\nz=1\n$/),
    expect.stringContaining("SECRET"),
  ]);
});

test("local= and raw together are refused", () => {
  const host = deployed();
  host.write("f", "a=SECRET\n");
  expect([host.fails("-A", "--raw", "--local=a", "f"), host.repo.has("f")]).toEqual([
    expect.stringContaining("local= can't work"),
    false,
  ]);
});

test("a local key that is commented out stays out too", () => {
  const host = deployed({ f: "[a]\nx=1\n", [FILES]: "/f local=a.pw\n" });
  host.append("f", "#pw=SECRET\n");
  expect([host.fails("-G", "f"), host.repo.read("f")]).toEqual([expect.stringContaining("f:3: "), "[a]\nx=1\n"]);
});

describe("local keys", () => {
  test.each([
    [
      "strict JSON",
      "a.json",
      '{\n  "a": 1,\n  "b": 1\n}\n',
      '{\n  "a": 2,\n  "recent": ["x"],\n  "b": 1,\n  "window": {"x": 777}\n}\n',
      '"b": 1',
      '"b": 3',
    ],
    [
      "JSON with comments",
      "a.json",
      '{\n  // c\n  "a": 1,\n  "b": 1\n}\n',
      '{\n  // c\n  "a": 2,\n  "b": 1,\n  "window.x": 777\n}\n',
      '"b": 1',
      '"b": 3',
    ],
    ["INI", "a.ini", "[main]\na=1\nb=1\n", "recent=x\n[main]\na=2\nb=1\n\n[window]\nx=777\n", "b=1", "b=3"],
  ])("of %s never reach the repository, and -S keeps them", (_, name, generic, live, from, to) => {
    const host = deployed({ [name]: generic, [FILES]: "a.* local=window.*,recent\n" });
    host.write(name, live.replace("2", "1"));
    host.run("status", "--check");
    host.write(name, live);
    host.run("-G");
    expect([host.repo.read(name), host.read(name)]).toEqual([generic.replace("1", "2"), live]);
    host.repo.edit(name, from, to);
    host.run("-S");
    expect(host.read(name)).toMatch(new RegExp(`${to}.*777`, "s"));
    host.run("-S", "--force");
    host.run("-G");
    expect([host.read(name).includes("777"), host.repo.read(name)]).toEqual([
      true,
      generic.replace("1", "2").replace(from, to),
    ]);
  });
  test("stay out when a file is added", () => {
    const host = deployed();
    host.write("a.json", '{\n  "a": 1,\n  "token": "x"\n}\n');
    host.run("-A", "--local=token", "a.json");
    expect([host.repo.read("a.json"), JSON.parse(host.read("a.json")).token]).toEqual(['{\n  "a": 1\n}\n', "x"]);
  });
});

test("a local INI value stays local with all its lines", () => {
  const host = deployed();
  host.write("a.ini", "[G]\nrecent =\n\t/private1\n\t/private2\nlast = a\\\nb\nsize = 1\n");
  host.run("-A", "--local=G.recent,G.last", "a.ini");
  expect(host.repo.read("a.ini")).toBe("[G]\nsize = 1\n");
});

test("local keys survive a first deployment and a move", () => {
  const host = fresh({ "c.json": '{"a": 1}', [FILES]: "c.json local=w\n" });
  host.write("c.json", '{"a": 0, "w": 5}');
  host.run("-Sl");
  host.run("chattr", "path=d.json", "c.json");
  expect(JSON.parse(host.read("d.json"))).toEqual({ a: 1, w: 5 });
});

test.each([
  ["y.yaml local=w", "a: 1\nw: 2\n", "neither"],
  ["y.json local=w", '[{"w": 2}]', "neither"],
  ["y.json section", '"b": 2', "no comments"],
])("%s is refused where it can't work", (rule, text, message) => {
  expect(fresh({ [rule.split(" ")[0]]: text, [FILES]: rule }).fails("-Sl")).toContain(message);
});

test("values that stop being local are backed up", () => {
  const host = deployed({ "s.json": '{"a":1}', [FILES]: "/s.json local=own\n" });
  host.write("s.json", '{"a":1,"own":2}');
  host.repo.write(FILES, "");
  host.run("-Sl");
  expect([host.read("s.json"), host.backups()]).toEqual(['{"a":1}', ['{"a":1,"own":2}']]);
});
