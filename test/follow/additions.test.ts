import { expect, test } from "vitest";
import { deployed, FILES, fleet, gitObjects, Machine } from "../support/fleet.ts";
import { following, obey, shell, states, syncBoth, text } from "../support/following.ts";

const TOKEN = `ghp_${"a1B2".repeat(9)}`;

test("-A follows a folder and says so, but not a crowded one, an exact one or with --no-follow", () => {
  const host = deployed();
  for (const name of ["nvim/a", "plain/a", "strict/a", ".local/share/fonts/a", "snap/app/a"]) host.write(name, "a\n");
  host.write("nvim/debug.log", "");
  const { stdout, stderr } = host.run("-A", "nvim");
  expect([stdout, stderr]).toEqual([expect.stringContaining("following ~/nvim/"), expect.stringContaining("litter")]);
  host.run("-A", "--no-follow", "plain");
  host.run("-A", "--exact", "strict");
  host.run("-A", "snap");
  expect(host.repo.read(FILES)).toBe("/nvim/ follow\n/strict/ exact\n");

  for (const name of ["nvim/new", "plain/new", "snap/new"]) host.write(name, "new\n");
  host.run("-G");
  expect(host.repo.files().filter((name) => /new|log/.test(name))).toEqual(["nvim/new"]);
  host.run("-A", "--follow", "snap");
  host.write("snap/later", "later\n");
  host.run("-G");
  expect(host.repo.has("snap/later")).toBe(true);
});

test("a new file at any depth is shown, linked and sent on, and a second run does nothing", () => {
  const { laptop, server } = following();
  laptop.write("nvim/x/y/new", "new\n", 0o755);
  laptop.write("nvim/lazy-lock.json", "{}\n");
  laptop.link("nvim/alias", "a");
  expect(states(laptop)).toEqual({ "nvim/x/y/new": "added", "nvim/lazy-lock.json": "added", "nvim/alias": "added" });
  expect(laptop.run("diff", "nvim/x").stdout).toContain("+++ b/nvim/x/y/new\n@@ -0,0 +1,1 @@\n+new");
  expect(laptop.run("sync", "-n").stdout).toContain("would add ~/nvim/x/y/new");
  expect(laptop.repo.has("nvim/x")).toBe(false);

  syncBoth(laptop, server);
  expect([laptop.isLink("nvim/x/y/new"), server.read("nvim/x/y/new"), server.mode("nvim/x/y/new")]).toEqual([
    true,
    "new\n",
    0o755,
  ]);
  expect([server.target("nvim/alias"), states(laptop), laptop.run("sync").stdout]).toEqual(["a", {}, ""]);
});

test("the save hook adds only its own file, and does nothing outside", () => {
  const { laptop } = following({}, "/nvim/own/ -follow\n");
  for (const name of ["nvim/new", "nvim/other", "nvim/own/x", "notes"]) laptop.write(name, `${name}\n`);
  expect(laptop.run("-G", "nvim/new").stdout).toBe("added ~/nvim/new\n");
  expect(laptop.run("-G", "notes").stdout).toContain("not managed");
  laptop.run("-G", "nvim/own/x");
  expect(["nvim/new", "nvim/other", "nvim/own", "notes"].filter((name) => laptop.repo.has(name))).toEqual(["nvim/new"]);
});

test("litter is passed over in silence, unless a rule singles it out", () => {
  const { laptop } = following(
    { "nvim/.gitignore": "plugged/\n*.gen\n" },
    "/nvim/mine ignore\n/nvim/keep.log follow\n",
  );
  const litter =
    ".DS_Store Thumbs.db .a.swp a~ a.bak lsp.log logs/x .zsh_history .cache/x __pycache__/a.pyc node_modules/p/i.js a.pid s.sqlite s.sqlite-wal clone/.git/HEAD clone/f plugged/x lua/y.gen mine";
  for (const name of [...litter.split(" "), "keep.log", "history.zsh"]) laptop.write(`nvim/${name}`, `${name}\n`);
  laptop.write("nvim/places", "SQLite format 3\0 and more");
  shell(laptop, "mkfifo nvim/pipe");
  expect(laptop.run("-G")).toMatchObject({ stdout: "added ~/nvim/history.zsh\nadded ~/nvim/keep.log\n", stderr: "" });
});

test.each([
  ["a token", `token = ${TOKEN}\n`, 0o644, "looks like"],
  ["a private file", "mine\n", 0o600, "others can't read"],
  ["a large file", "x\n".repeat(600_000), 0o644, "larger than 1 MiB"],
  ["a copy of an encrypted file", "# copy\nendpoint = intranet.corp.example\n", 0o644, "text of the encrypted .vault"],
])("%s is held, named once, and taken or ignored by the commands given", (_, content, mode, why) => {
  const { laptop } = following();
  laptop.run("keygen");
  laptop.write(".vault", "user = me\nendpoint = intranet.corp.example\n");
  laptop.run("-A", "--encrypt", ".vault");
  laptop.write("nvim/one", content, mode);
  const first = laptop.run("sync").stderr;
  expect([first, laptop.run("sync").stderr]).toEqual([expect.stringContaining(why), ""]);
  laptop.write("nvim/two", content, mode);
  const second = laptop.run("-G", "nvim/two").stderr;
  expect(states(laptop)).toEqual({ "nvim/one": "held", "nvim/two": "held" });
  expect(laptop.run("status").stdout).toContain("ignore it for good: dotmgr chattr ignore nvim/one");
  expect(gitObjects(laptop)).not.toContain(content);

  obey(laptop, first, "take it");
  obey(laptop, second, "ignore it for good");
  expect([states(laptop), laptop.repo.has("nvim/one"), laptop.repo.has("nvim/two")]).toEqual([{}, true, false]);
});

test("more than 50 new files are held with their stragglers, while a later one goes", () => {
  const { laptop } = following();
  for (let at = 0; at < 51; at++) laptop.write(`nvim/pack/f${at}`, `${at}\n`);
  const { stderr } = laptop.run("sync");
  expect(stderr).toContain("so are 50 more files");
  laptop.write("nvim/pack/late", "late\n");
  laptop.write("nvim/own", "own\n");
  laptop.run("sync");
  expect([laptop.repo.has("nvim/pack"), laptop.repo.has("nvim/own")]).toEqual([false, true]);
  obey(laptop, stderr, "take them all");
  expect(laptop.repo.files("nvim/pack")).toHaveLength(52);
});

test("what a machine already had is held under any name, and what it makes afterwards goes", () => {
  const { remote } = following();
  const work = new Machine("desktop");
  work.write("nvim/employer", "internal\n");
  work.run("-I", remote, "--apply");
  work.write("nvim/later", "later\n");
  expect(work.run("sync").stderr).toContain("was here before");
  shell(work, "mv nvim/employer nvim/lua/renamed; dotmgr sync; dotmgr -G --accept nvim");
  work.replace("nvim/lua/renamed", "internal, edited\n");
  work.run("-Gs", "nvim/lua/renamed");
  work.state.remove("following.json");
  work.run("sync");
  expect([gitObjects(work).includes("internal"), work.repo.has("nvim/later")]).toEqual([false, true]);
});

test("a folder that was added before is followed from chattr on, as is what a rule no longer spares", () => {
  const { laptop } = fleet({ "old/a": text("a"), "old/b": text("b"), [FILES]: "/old/own/ -follow\n" });
  laptop.write("old/before", "before\n");
  laptop.write("old/own/x", "x\n");
  laptop.remove("old/a");
  laptop.run("sync");
  expect([laptop.has("old/a"), states(laptop)]).toEqual([true, {}]);
  laptop.run("chattr", "follow", "old");
  laptop.write("old/after", "after\n");
  laptop.run("sync");
  laptop.write(FILES, "/old/ follow\n");
  laptop.run("sync");
  laptop.run("sync");
  expect([laptop.repo.has("old/after"), states(laptop)]).toEqual([true, { "old/before": "held", "old/own/x": "held" }]);
});

test("a file that -Dr --keep has left, and an external, are not taken", () => {
  const plugin = fleet({ "plugin.vim": "p\n" });
  const { laptop } = following();
  laptop.repo.write(".config/dotmgr/externals.conf", `nvim/plug git ${plugin.remote}\n`);
  laptop.run("-Sl", "--trust");
  laptop.run("-Dr", "--keep", "nvim/a");
  laptop.run("sync");
  expect([laptop.has("nvim/plug/plugin.vim"), laptop.repo.has("nvim/plug"), states(laptop)]).toEqual([
    true,
    false,
    { "nvim/a": "held" },
  ]);
});

test("a folder that path= has moved is followed at its place", () => {
  const { laptop, server } = following({}, "/nvim/ path=~/.config/nvim\n");
  laptop.write(".config/nvim/new", "new\n");
  laptop.run("-G", ".config/nvim/new");
  shell(laptop, "cd .config/nvim; mv a lua/moved; rm b");
  syncBoth(laptop, server);
  expect(
    server
      .files(".config/nvim")
      .map((name) => name.slice(13))
      .sort(),
  ).toEqual(["init", "lua/c", "lua/d", "lua/moved", "new"]);
});

test("home itself is followed on request", () => {
  const host = deployed({ ".rc": "rc\n" });
  host.write("old", "old\n");
  host.run("chattr", "follow", "~");
  host.write(".new", "new\n");
  host.run("-G");
  expect([host.repo.files().sort(), states(host)]).toEqual([
    [FILES, ".config/dotmgr/tags.conf", ".new", ".rc"],
    { old: "held" },
  ]);
});

test("what a followed folder outside home already had stays held", () => {
  const host = deployed({}, "--trust");
  shell(host, 'mkdir "$TMPDIR/app"; echo old > "$TMPDIR/app/old"');
  host.repo.write("app/rc", "rc\n");
  host.repo.write(FILES, `/app/ follow path=${host.env.TMPDIR}/app\n`);
  shell(host, 'dotmgr -Sl; dotmgr -G; echo new > "$TMPDIR/app/new"; dotmgr -G');
  expect(host.repo.files("app")).toEqual(["app/new", "app/rc"]);
});

test.each(["take it", "or as plain text"])(
  "on a machine without a key, a held token has a command that works: %s",
  (words) => {
    const { laptop } = following();
    laptop.write("nvim/token", `${TOKEN}\n`);
    obey(laptop, laptop.run("-G").stderr, words);
    laptop.run("sync");
    expect([laptop.repo.has("nvim/token"), gitObjects(laptop).includes(TOKEN)]).toEqual([true, words !== "take it"]);
  },
);

test("a folder with a litter's name is followed if it is a Lua module, or in use", () => {
  const { laptop } = following({ "nvim/cache/taken": "taken\n" });
  for (const name of ["lua/log/init.lua", "cache/new", "log/x"]) laptop.write(`nvim/${name}`, `${name}\n`);
  expect(states(laptop)).toEqual({ "nvim/lua/log/init.lua": "added", "nvim/cache/new": "added" });
});
