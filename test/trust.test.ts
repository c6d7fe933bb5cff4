import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { CONFIG, FILES, Folder, fleet, fresh, LOCAL, Machine, scratch } from "./support/fleet.ts";

describe.each(["an absolute path", "..", "a shipped link"])("the way out by %s", (way) => {
  test("is skipped and named until the repository is trusted", () => {
    const outside = new Folder(scratch());
    outside.write("victim", "theirs\n");
    const host = fresh({ "d/file": "x\n" });
    const target = {
      "an absolute path": outside.root,
      "..": relative(host.root, outside.root),
      "a shipped link": "~/door",
    }[way];
    host.repo.link("door", outside.root);
    host.run("-Sl", "door");
    host.repo.write(FILES, `d path=${target} exact mode=755\n/d/victim remove\n`);
    const before = [outside.snapshot(), outside.mode("")];
    expect(host.attempt("-Sl").stderr).toContain("the repository is not trusted");
    expect([outside.snapshot(), outside.mode("")]).toEqual(before);
    if (way === "a shipped link") return;

    host.run("trust");
    host.run("-Sl");
    expect([outside.files(), outside.mode("")]).toEqual([["file"], 0o755]);
    outside.append("file", "y\n");
    host.run("-G", outside.path("file"));
    expect(host.repo.read("d/file")).toBe("x\ny\n");
    host.run("trust", "--revoke");
    host.repo.remove("d");
    expect([host.run("-Sl").stderr, outside.read("file")]).toEqual([expect.stringContaining("not trusted"), "x\ny\n"]);
  });
});

test("a link and a file through it can't arrive together", () => {
  const outside = new Folder(scratch());
  const host = fresh({ z: "x\n", [FILES]: "z path=door/z\n" });
  host.repo.link("door", outside.root);
  host.fails("-Sl");
  expect(outside.files()).toEqual([]);
});

test("no path leads into dotmgr's state or local.ini", () => {
  const host = fresh({
    a: "x",
    b: "editor = x",
    [FILES]: "a path=.local/share/dotmgr/state/default/trust\nb path=.config/dotmgr/local.ini\n",
  });
  host.fails("-Sl");
  expect([host.state.has("trust"), host.has(".config/dotmgr/local.ini")]).toEqual([false, false]);
});

describe("modify", () => {
  const files = {
    ".rc": "#!/bin/sh\n##only server\nexec sed s/old/server/\n##end\nsed s/old/new/\n",
    [FILES]: ".rc modify\n",
  };
  test("runs only with trust, shows in diff, and can be undone", () => {
    const { server } = fleet(files);
    server.write(".rc", "old\n");
    expect([server.run("-Sl").stderr, server.read(".rc")]).toEqual([
      expect.stringContaining("made by a script"),
      "old\n",
    ]);
    expect(server.run("diff", "--trust").stdout).toContain("-old\n+server");
    server.run("-Sl");
    const before = server.snapshot();
    server.run("-Sl");
    server.run("-G");
    expect([server.read(".rc"), server.snapshot()]).toEqual(["server\n", before]);
    server.run("undo");
    expect(server.read(".rc")).toBe("old\n");
  });
  test.each(["echo half; exit 3", "true"])("leaves the file alone when the script is: %s", (script) => {
    const host = fresh({ ...files, ".rc": script });
    host.write(".rc", "old\n");
    expect([host.fails("-Sl", "--trust"), host.read(".rc")]).toEqual([
      expect.stringContaining("left as it is"),
      "old\n",
    ]);
  });
});

test("a repository made by -I is trusted, a cloned one only with --trust", () => {
  const { remote } = fleet();
  const trusted = [[], [remote], [remote, "--trust"]].map((args) => {
    const host = new Machine();
    host.run("-I", ...args);
    return host.state.has("trust");
  });
  expect(trusted).toEqual([true, false, true]);
});

test("an untrusted repository can't choose the editor", () => {
  const host = fresh({ ".rc": "", ".config/dotmgr/config.ini": "editor = touch ~/ran\n" });
  host.env.EDITOR = "true";
  expect([host.run("edit", ".rc").stderr, host.has("ran")]).toEqual([expect.stringContaining("not trusted"), false]);
});

describe("keygen", () => {
  test.each(["an absolute path", "..", "a shipped link"])("leaves home by %s only with trust", (way) => {
    const [outside, host] = [new Folder(scratch()), new Machine()];
    const folder = { "an absolute path": outside.root, "..": relative(host.root, outside.root) }[way] ?? "~/door";
    fresh({ [CONFIG]: `[age]\nidentity = ${folder}/new/key\n` }, host).repo.link("door", outside.root);
    host.run("-Sl");
    expect([host.fails("keygen"), outside.has("new")]).toEqual([expect.stringContaining("not trusted"), false]);
    host.run("keygen", "--trust");
    expect(outside.files()).toEqual(["new/key"]);
  });

  test("goes where local.ini says, without trust", () => {
    const [outside, host] = [new Folder(scratch()), fresh()];
    host.write(LOCAL, `[age]\nidentity = ${outside.path("key")}\n`);
    host.run("keygen");
    expect(outside.files()).toEqual(["key"]);
  });

  test.each([
    [".local/share/dotmgr/repository/key", "repository folder"],
    [".local/share/dotmgr/repository/.git/key", "repository folder"],
    [".local/share/dotmgr/state/default/key", "state folder"],
    ["shipped", "the repository has a file"],
    [".ssh/id_ed25519", "ssh-keygen"],
  ])("never makes a key in %s", (identity, reason) => {
    const host = fresh({ shipped: "", [CONFIG]: `[age]\nidentity = ~/${identity}\n` });
    expect([host.fails("keygen", "--trust"), host.has(identity)]).toEqual([expect.stringContaining(reason), false]);
  });
});

test("an untrusted repository's other paths change nothing outside home", () => {
  const outside = new Folder(scratch());
  outside.write("package/app/theirs", "x\n");
  const host = fresh({
    "app/rc": "",
    t: '{{ "a" | keepassxc }}',
    [FILES]: "/t template\n",
    [CONFIG]: `[stow]\ndirectory = ${outside.root}\n[keepassxc]\ndatabase = ${outside.path("db")}\n`,
  });
  host.link("app", outside.path("package/app"));
  const before = outside.snapshot();
  expect([host.run("-Sl").stderr, outside.snapshot()]).toEqual([expect.stringContaining("not trusted"), before]);
});
