import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { CONFIG, FILES, Folder, fleet, fresh, Machine, scratch } from "../support/fleet.ts";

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

test("no path leads into dotmgr's state or local.ini", () => {
  const host = fresh({
    a: "x",
    b: "editor = x",
    [FILES]: "a path=.local/share/dotmgr/state/default/trust\nb path=.config/dotmgr/local.ini\n",
  });
  host.fails("-Sl");
  expect([host.state.has("trust"), host.has(".config/dotmgr/local.ini")]).toEqual([false, false]);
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
