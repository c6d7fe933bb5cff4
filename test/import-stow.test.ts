import { expect, test } from "vitest";
import { deployed, Folder } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";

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
