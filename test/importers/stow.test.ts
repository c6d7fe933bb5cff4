import { expect, test } from "vitest";
import { deployed, Folder, fresh, Machine, TAGS } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

function withPackages(files) {
  const host = deployed();
  const stow = new Folder(host.path("dotfiles"));
  for (const [name, text] of Object.entries(files)) stow.write(name, text);
  return { host, stow };
}

testWith("stow")("stow's links, folded folders included, are replaced without writing through them", () => {
  const { host, stow } = withPackages({
    "bash/.bashrc": "bash\n",
    "nvim/.config/nvim/init.lua": "init\n",
    "nvim/.config/nvim/lua/a.lua": "a\n",
    "vim/.vim/vimrc": "vim\n",
  });
  host.exec("stow", ["-d", "dotfiles", "bash", "nvim", "vim"]);
  const before = stow.snapshot();
  expect([host.isLink(".config/nvim"), host.isLink(".vim")]).toEqual([true, true]);
  const untouched = host.snapshot();
  expect([host.run("import", "stow", "dotfiles", "-n").stdout, host.snapshot()]).toEqual([
    expect.stringContaining("4 converted"),
    untouched,
  ]);
  host.run("import", "stow", "dotfiles");
  host.run("-Sl", ".config/nvim/init.lua");
  expect(host.read(".config/nvim/lua/a.lua")).toBe("a\n");
  host.run("-Sl");
  for (const name of [".bashrc", ".config/nvim/lua/a.lua", ".vim/vimrc"])
    expect(host.target(name)).toBe(host.stage.path(name));
  expect([host.isLink(".vim"), stow.snapshot()]).toEqual([false, before]);
  host.run("undo");
  expect([host.isLink(".vim"), host.read(".vim/vimrc"), stow.snapshot()]).toEqual([true, "vim\n", before]);
});

test("dot- names, ignore lists, modes and links are followed", () => {
  const { host, stow } = withPackages({
    "README.md": "",
    "a/dot-config/dot-rc": "rc",
    "a/README.md": "",
    "a/old~": "",
    "b/.stow-local-ignore": "# list\n\\.log # not whole\n.*\\.tmp\n^/cache\n",
    "b/x.log": "",
    "b/y.tmp": "",
    "b/cache/z": "",
    "b/deep/cache/z": "",
  });
  stow.link("b/dot-alias", "../a/dot-config/dot-rc");
  stow.chmod("b/x.log", 0o600);
  const { stdout } = host.run("import", "stow", "dotfiles");
  host.run("-Sl");
  expect(host.stage.files().filter((name) => !name.includes("dotmgr"))).toEqual([
    ".alias",
    ".config/.rc",
    "deep/cache/z",
    "x.log",
  ]);
  expect([host.read(".alias"), host.mode("x.log"), stdout]).toEqual([
    "rc",
    0o600,
    expect.stringMatching(/README.md: it is no package.*a\/old~: stow ignores it/s),
  ]);
});

test("nothing is overwritten without --force, and a second import changes nothing", () => {
  const { host } = withPackages({ "a/.rc": "a", "b/.rc": "b" });
  expect(host.expecting(1, ["import", "stow", "dotfiles"]).stdout).toContain("b/.rc: a/.rc has the same target");
  expect([host.expecting(1, ["import", "stow", "dotfiles", "b"]).stdout, host.repo.read(".rc")]).toEqual([
    expect.stringContaining("--force"),
    "a",
  ]);
  host.run("import", "stow", "dotfiles", "b", "--force");
  const before = host.snapshot();
  host.run("import", "stow", "dotfiles", "b");
  expect([host.repo.read(".rc"), host.backups(), host.snapshot()]).toEqual(["b", ["a"], before]);
});

testWith("stow")("what a folded folder showed and the import passed over stays in home", () => {
  const key = "-----BEGIN OPENSSH PRIVATE KEY-----\nabc\n";
  const { host, stow } = withPackages({ "ssh/.ssh/config": "c", "ssh/.ssh/id": key, "ssh/.ssh/conf.d/a": "a" });
  host.exec("stow", ["-d", "dotfiles", "ssh"]);
  host.expecting(1, ["import", "stow", "dotfiles"]);
  host.write(".ssh/conf.d/later", "l");
  host.write(".ssh/sockets/later", "s");
  const source = stow.snapshot();
  expect(host.run("-Sl").stdout).toContain("kept ~/.ssh/id (");
  expect([".ssh/id", ".ssh/conf.d/later", ".ssh/sockets/later"].map((name) => host.read(name))).toEqual([
    key,
    "l",
    "s",
  ]);
  expect([host.target(".ssh/conf.d/a"), stow.snapshot()]).toEqual([host.stage.path(".ssh/conf.d/a"), source]);
  const linked = host.snapshot();
  expect([host.run("-Sl").stdout, host.snapshot()]).toEqual(["", linked]);
  host.run("undo");
  expect([host.isLink(".ssh"), stow.snapshot()]).toEqual([true, source]);
});

testWith("stow")("files that were linked through a folded ~/.config before the import are linked again", () => {
  const host = fresh();
  host.write("dotfiles/git/.config/git/config", "g");
  host.exec("stow", ["-d", "dotfiles", "git"]);
  host.run("-Sl");
  host.run("import", "stow", "dotfiles");
  host.run("-Sl");
  expect([host.isLink(".config"), host.target(TAGS)]).toEqual([false, host.stage.path(TAGS)]);
  host.run("status", "--check");
});

testWith("stow")("an edit made after the import is shown by diff, and named when its link is replaced", () => {
  const { host, stow } = withPackages({ "a/.rc": "rc\n", "a/.same": "s\n", "a/.d/rc": "d\n" });
  host.exec("stow", ["-d", "dotfiles", "a"]);
  host.run("import", "stow", "dotfiles");
  for (const name of [".rc", ".d/rc"]) host.append(name, "late\n");
  expect(host.run("diff").stdout.match(/^-late$|same/gm)).toEqual(["-late", "-late"]);
  expect([host.run("-Sl").stderr.match(/led to [^,]*/g), stow.read("a/.rc")]).toEqual([
    ["led to ~/dotfiles/a/.d/rc", "led to ~/dotfiles/a/.rc"],
    "rc\nlate\n",
  ]);
});

test("a private folder stays so, and a link to what was not imported still leads there", () => {
  const { host, stow } = withPackages({ "a/.ssh/config": "c", "common/aliases": "al" });
  stow.chmod("a/.ssh", 0o700);
  stow.link("a/.aliases", "../common/aliases");
  stow.link("a/.keys", ".ssh");
  expect(host.run("import", "stow", "dotfiles", "a").stdout).toContain(
    "a/.aliases: this link's target was not imported",
  );
  host.run("-Sl");
  expect([host.mode(".ssh"), host.read(".aliases"), host.target(".keys")]).toEqual([0o700, "al", ".ssh"]);
});

testWith("stow")("a repository that a folded ~/.local has swallowed is refused, with a way out that works", () => {
  const host = new Machine();
  host.write("dotfiles/a/.local/bin/x", "x");
  host.exec("stow", ["-d", "dotfiles", "a"]);
  host.run("-I");
  expect(host.fails("import", "stow", "dotfiles")).toContain("~/.local is a link into it");
  host.exec("sh", [
    "-c",
    "mv .local/share/dotmgr aside; stow -d dotfiles -R --no-folding a; mv aside .local/share/dotmgr",
  ]);
  host.run("import", "stow", "dotfiles");
  host.run("-Sl");
  expect(host.target(".local/bin/x")).toBe(host.stage.path(".local/bin/x"));
});
