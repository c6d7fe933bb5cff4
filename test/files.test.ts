import fs from "node:fs";
import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { deployed, Folder, fleet, fresh, Machine, scratch } from "./support/fleet.ts";

test("run bits travel both ways, and a stage file keeps its mode", () => {
  const { laptop, server } = fleet({ "bin/x": "one\n" });
  server.chmod("bin/x", 0o600);
  laptop.chmod("bin/x", 0o755);
  laptop.append("bin/x", "two\n");
  laptop.run("-Gs");
  server.run("-Ss");
  expect([server.read("bin/x"), server.mode("bin/x")]).toEqual(["one\ntwo\n", 0o700]);
});

test("dotmgr's own folders are private", () => {
  const host = new Machine();
  host.run("-I", "--apply");
  expect([host.repo, host.stage, host.state].map((folder) => folder.mode(""))).toEqual([0o700, 0o700, 0o700]);
});

test.each(["with space", "größe/日本語", "-rf", "*", ":(top)x", "new\nline", "123", "true"])(
  "the name %j goes all the way",
  (name) => {
    const { laptop, server } = fleet();
    laptop.write(name, "one\n");
    laptop.run("-As", "--", name);
    laptop.append(name, "two\n");
    laptop.run("-Gs", "--", name);
    server.run("-Ssl");
    expect(server.read(name)).toBe("one\ntwo\n");
    laptop.run("-Ds", "--", name);
    server.run("-Ss");
    expect(server.has(name)).toBe(false);
  },
);

test("empty and binary files come and go unchanged", () => {
  const binary = Buffer.from([0, 255, 10, 13, 0, 128]);
  const host = deployed({ ".empty": "", ".bin": binary });
  expect([host.read(".empty"), host.bytes(".bin")]).toEqual(["", binary]);
  host.write(".bin", binary.toReversed());
  host.run("-G");
  expect([...host.repo.bytes(".bin")]).toEqual([...binary.toReversed()]);
});

test("what describes the repository is not deployed", () => {
  const host = deployed({ "README.md": "", LICENSE: "", ".github/ci.yml": "", "doc/README": "", ".gitignore": "" });
  expect(host.stage.files()).toEqual([".config/dotmgr/tags.conf", ".gitignore", "doc/README"]);
});

test("a symlink in the repository is the same symlink in home, and flows back", () => {
  const host = fresh({ ".config/profile": "p\n" });
  host.repo.link(".zprofile", ".config/profile");
  host.run("-Sl");
  expect(host.target(".zprofile")).toBe(".config/profile");
  host.append(".zprofile", "q\n");
  host.run("-G", ".zprofile");
  expect(host.repo.read(".config/profile")).toBe("p\nq\n");
  host.remove(".zprofile");
  host.link(".zprofile", "elsewhere");
  host.run("-G");
  expect(host.repo.target(".zprofile")).toBe("elsewhere");
});

test("a submodule's files are cloned and deployed", () => {
  const plugin = fresh({ "plugin.vim": "one\n" });
  const { laptop, remote } = fleet();
  const server = new Machine("server");
  for (const host of [laptop, server]) host.write(".gitconfig", '[protocol "file"]\nallow = always\n');
  laptop.git("submodule", "add", plugin.repo.root, ".vim/p");
  laptop.publish({});
  server.run("-I", remote, "--apply");
  expect([server.read(".vim/p/plugin.vim"), server.has(".vim/p/.git"), server.has(".gitmodules")]).toEqual([
    "one\n",
    false,
    false,
  ]);
  server.append(".vim/p/plugin.vim", "two\n");
  expect(server.run("-Gc").stderr).toContain("submodule");
});

test("a file may become a folder and a folder a file, in one run", () => {
  const host = deployed({ a: "file\n", "b/c/d": "inner\n" });
  host.repo.remove("a");
  host.repo.remove("b");
  host.repo.write("a/x", "inner\n");
  host.repo.write("b", "file\n");
  host.run("-Sln");
  host.run("-Sl");
  expect([host.read("a/x"), host.read("b")]).toEqual(["inner\n", "file\n"]);
});

test("a link that becomes a folder is not written through", () => {
  const outside = new Folder(scratch());
  const host = fresh();
  host.repo.link("a", outside.root);
  host.run("-Sl");
  host.repo.remove("a");
  host.repo.write("a/x", "x\n");
  host.run("-Sl");
  expect([host.read("a/x"), outside.files()]).toEqual(["x\n", []]);
});

test("home and ~/.config may be symlinks", () => {
  const outer = new Folder(scratch());
  outer.link("home", scratch());
  const host = new Machine("laptop", outer.path("home"));
  host.link(".config", scratch());
  fresh({ ".config/app/rc": "one\n" }, host).run("-Sl");
  host.cwd = host.path(".config/app");
  host.append(".config/app/rc", "two\n");
  host.write(".config/app/new", "new\n");
  host.run("-G", "rc");
  host.run("-A", "new");
  expect([host.repo.read(".config/app/rc"), host.repo.read(".config/app/new"), host.isLink(".config")]).toEqual([
    "one\ntwo\n",
    "new\n",
    true,
  ]);
});

describe("something in the way", () => {
  test("a file or link is backed up and replaced", () => {
    const host = fresh({ ".a": "a\n", ".b": "b\n" });
    host.write(".a", "mine\n");
    host.link(".b", host.repo.path(".b"));
    const [a, b] = [...host.run("-Sl").stdout.matchAll(/backed up \S+ to (.*)/g)].map((match) => match[1]);
    expect([host.read(a), host.target(b)]).toEqual(["mine\n", host.repo.path(".b")]);
    expect([host.target(".a"), host.target(".b")]).toEqual([host.stage.path(".a"), host.stage.path(".b")]);
  });
  test("a folder is an error", () => {
    const host = fresh({ ".a": "a\n", ".b": "b\n" });
    host.write(".a/mine", "mine\n");
    expect(host.fails("-Sl")).toContain("~/.a: a folder is in the way");
    expect([host.read(".a/mine"), host.read(".b")]).toEqual(["mine\n", "b\n"]);
  });
  test("a parent that leads into the repository is not written through", () => {
    const host = fresh({ ".vim/rc": "rc\n" });
    host.link(".vim", host.repo.path(".vim"));
    expect(host.fails("-Sl")).toContain("leads into dotmgr's repository");
    expect(host.git("status", "--porcelain")).toBe("");
  });
  test("a parent that leads into the stage serves as the link", () => {
    const host = fresh({ ".vim/rc": "rc\n" });
    host.run("-S");
    host.link(".vim", host.stage.path(".vim"));
    host.run("-Sl");
    expect([host.read(".vim/rc"), host.stage.isLink(".vim/rc")]).toEqual(["rc\n", false]);
  });
});

describe("-A", () => {
  test("takes a folder, less sockets, FIFOs and .git", async () => {
    const host = deployed();
    host.write(".app/sub/rc", "rc\n", 0o600);
    host.write(".app/.git/HEAD", "");
    host.exec("mkfifo", [".app/fifo"]);
    const server = createServer();
    await new Promise((listening) => server.listen(host.path(".app/s"), listening));
    const { stderr } = host.run("-A", ".app");
    server.close();
    expect(stderr.match(/skipped/g)).toHaveLength(3);
    expect([host.repo.files(".app"), host.isLink(".app/sub/rc"), host.mode(".app/sub/rc")]).toEqual([
      [".app/sub/rc"],
      true,
      0o600,
    ]);
  });
  test("passes over dotmgr's own folders", () => {
    const host = deployed();
    host.write(".local/bin/x", "x\n");
    host.run("-A", ".local");
    expect(host.repo.files(".local")).toEqual([".local/bin/x"]);
  });
  test("generalizes blocks, and refuses one without an end", () => {
    const host = deployed();
    host.write(".a", "##only server\n#x\n##end\n");
    host.write(".b", "# rc\n##only server\nx\n");
    expect(host.fails("-A", ".a", ".b")).toContain("~/.b:2: this block has no ##end");
    expect([host.repo.read(".a"), host.repo.has(".b"), host.isLink(".b")]).toEqual([
      "##only server\nx\n##end\n",
      false,
      false,
    ]);
  });
  test("replaces another version in the repository only with --force", () => {
    const host = fresh({ ".rc": "theirs\n" });
    host.write(".rc", "mine\n");
    expect(host.fails("-A", ".rc")).toContain("already has another version");
    host.run("-A", "--force", ".rc");
    expect([host.repo.read(".rc"), host.backups()]).toEqual(["mine\n", ["theirs\n"]]);
  });
  test("brings back an edited file that the repository dropped", () => {
    const host = deployed({ ".rc": "##only server\n x\n##end\n" });
    host.append(".rc", "y\n");
    host.repo.remove(".rc");
    host.run("-A", ".rc");
    expect(host.repo.read(".rc")).toBe("##only server\n x\n##end\ny\n");
  });
});

describe("-D", () => {
  test("removes link and stage file, of all files if none is named", () => {
    const host = deployed({ ".a": "a\n", "d/b": "b\n" });
    host.run("-D", ".a");
    expect([host.has(".a"), host.stage.has(".a"), host.repo.has(".a"), host.has("d/b")]).toEqual([
      false,
      false,
      true,
      true,
    ]);
    host.run("-D");
    expect([host.stage.files(), host.has("d/b")]).toEqual([[], false]);
  });
  test("backs up an edit, and with -r the repository's copy", () => {
    const host = deployed({ ".a": "a\n" });
    host.append(".a", "edit\n");
    host.run("-Dr", ".a");
    expect([host.repo.has(".a"), host.backups().sort()]).toEqual([false, ["a\n", "a\nedit\n"]]);
  });
  test("--keep leaves a regular file", () => {
    const host = deployed({ ".a": "a\n" });
    host.run("-Dc", "--keep", ".a");
    expect([host.read(".a"), host.isLink(".a"), host.git("log", "-1", "--format=%s")]).toEqual([
      "a\n",
      false,
      "Remove .a\n",
    ]);
  });
  test("leaves a file that isn't ours", () => {
    const host = fresh({ ".a": "a\n" });
    host.write(".a", "mine\n");
    host.run("-D");
    expect(host.read(".a")).toBe("mine\n");
  });
});

test("a file over 16 MiB is copied as it is, both ways", () => {
  const large = Buffer.concat([Buffer.from("##only server\nx\n##end\n"), Buffer.alloc(16 << 20, "line\n")]);
  const host = fresh();
  host.repo.write("large", large);
  expect(host.run("-Sl").stderr).toContain("larger than 16 MiB");
  expect(host.bytes("large").equals(large)).toBe(true);
  host.append("large", "more\n");
  host.run("-G");
  expect(fs.statSync(host.repo.path("large")).size).toBe(large.length + 5);
});

test("a malformed directive gets file, line and cause; the others go through", () => {
  const host = fresh({ ".bad": "x\n##only a+\n##end\n", ".good": "g\n" });
  expect(host.fails("-Sl")).toContain('repository/.bad:2: "a+" is not a valid condition');
  expect([host.has(".bad"), host.read(".good")]).toEqual([false, "g\n"]);
});

test("editors' leftovers and renamed links are not added or deployed", () => {
  const host = deployed({ ".rc": "x" });
  for (const name of ["d/rc", "d/rc~", "d/.rc.swp"]) host.write(name, "");
  host.repo.write(".rc.swp", "");
  host.run("-A", "d");
  host.run("-Sl");
  fs.renameSync(host.path(".rc"), host.path(".renamed"));
  expect([host.repo.files("d"), host.has(".rc.swp"), host.fails("-A", ".renamed")]).toEqual([
    ["d/rc"],
    false,
    expect.stringContaining("a link into"),
  ]);
});
