import { expect, test } from "vitest";
import { deployed, FILES, fleet } from "../support/fleet.ts";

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
