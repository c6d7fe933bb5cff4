import { expect, test } from "vitest";
import { FILES, gitObjects } from "../support/fleet.ts";
import { BLOCKS, following, obey, shell, states, syncBoth, text } from "../support/following.ts";

test.each([
  ["alone", "", BLOCKS],
  ["with an edit through the link", "echo more >> nvim/lua/main", `${BLOCKS}more\n`],
  ["with a save by rename", "sed -i '$a more' nvim/lua/main", `${BLOCKS}more\n`],
])("a move %s keeps the blocks of other hosts", (_, edit, generic) => {
  const { laptop, server } = following();
  shell(laptop, `mv nvim/init nvim/lua/main; ${edit}`);
  expect(states(laptop)).toEqual({ "nvim/lua/main": "moved" });
  expect(laptop.run("-Gn").stdout).toContain("would move ~/nvim/init to ~/nvim/lua/main");
  syncBoth(laptop, server);
  expect([server.repo.read("nvim/lua/main"), server.has("nvim/init"), laptop.isLink("nvim/lua/main")]).toEqual([
    generic,
    false,
    true,
  ]);
  expect([server.read("nvim/lua/main"), states(laptop), laptop.backups()]).toEqual([
    expect.stringContaining("\nfont = 10"),
    {},
    [],
  ]);
});

test("a folder moves into another followed one with its templates, copies and rules for other hosts", () => {
  const rules = "/zsh/ follow\n/nvim/lua/ copy\n/nvim/**/*.t template\n##only server\n/nvim/lua/c ignore\n##end\n";
  const { laptop, server } = following({ "nvim/lua/host.t": "name = {{ host.name }}\n", "zsh/rc": "rc\n" }, rules);
  shell(laptop, "mv nvim/lua zsh/lib");
  syncBoth(laptop, server);
  expect(server.repo.read(FILES)).toBe(
    "/nvim/ follow\n/zsh/ follow\n/zsh/lib/ copy\n/nvim/**/*.t template\n/zsh/lib/host.t template\n##only server\n/zsh/lib/c ignore\n##end\n",
  );
  expect([server.files("zsh/lib"), server.read("zsh/lib/host.t"), server.isLink("zsh/lib/d")]).toEqual([
    ["zsh/lib/d", "zsh/lib/host.t"],
    "name = server\n",
    false,
  ]);
  expect([server.has("nvim/lua"), states(laptop)]).toEqual([false, {}]);
});

test("an encrypted file stays so through a move and an edit", () => {
  const { laptop } = following();
  laptop.run("keygen");
  laptop.write("nvim/vault", text("hidden"));
  laptop.run("-Ac", "--encrypt", "nvim/vault");
  shell(laptop, "mv nvim/vault nvim/safe; sed -i '$a hidden too' nvim/safe; dotmgr sync");
  expect([gitObjects(laptop).includes("hidden"), laptop.run("cat", "nvim/safe").stdout]).toEqual([
    false,
    `${text("hidden")}hidden too\n`,
  ]);
  expect([laptop.repo.read(FILES), laptop.mode("nvim/safe")]).toEqual(["/nvim/ follow\n/nvim/safe encrypt\n", 0o600]);
});

test("a secret that was allowed stays so under its new name", () => {
  const { laptop, server } = following({ "nvim/token": `ghp_${"a1B2".repeat(9)}\n` });
  shell(laptop, "mv nvim/token nvim/key");
  syncBoth(laptop, server);
  expect(server.has("nvim/key")).toBe(true);
});

test.each(["sync", "-Ssl"])("another host's pending edit follows a move through %s", (command) => {
  const { laptop, server } = following();
  shell(laptop, "mv nvim/init nvim/main; echo laptop >> nvim/main; dotmgr sync");
  server.edit("nvim/init", "shared = 1", "shared = 2");
  server.run(command);
  syncBoth(server, laptop);
  expect([server.has("nvim/init"), laptop.repo.read("nvim/main")]).toEqual([
    false,
    `${BLOCKS.replace("= 1\n", "= 2\n")}laptop\n`,
  ]);
});

test("-Sl leaves a move that is not recorded yet, and names the command that records it", () => {
  const { laptop } = following();
  shell(laptop, "mv nvim/a nvim/z");
  obey(laptop, laptop.run("-Sl").stderr, "record that");
  expect([laptop.has("nvim/a"), laptop.repo.read("nvim/z")]).toEqual([false, text("a")]);
});

test.each(["let it replace that one", "put both back"])("a move onto a managed file is held, until: %s", (words) => {
  const { laptop } = following();
  shell(laptop, "mv nvim/a nvim/b");
  obey(laptop, laptop.fails("sync"), words);
  laptop.run("sync");
  const replaced = words.startsWith("let");
  expect([laptop.has("nvim/a"), laptop.read("nvim/b"), states(laptop)]).toEqual([
    !replaced,
    text(replaced ? "a" : "b"),
    {},
  ]);
});

test("mv takes a followed folder elsewhere on every host, with files that this one doesn't get", () => {
  const { laptop, server } = following({}, "##only gui\n/nvim/b ignore\n##end\n");
  laptop.append("nvim/a", "pending\n");
  laptop.run("mv", "-n", "nvim", ".config/editor");
  expect(laptop.has(".config/editor")).toBe(false);
  laptop.run("mv", "-s", "nvim", ".config/editor");
  laptop.write(".config/editor/new", "new\n");
  syncBoth(laptop, server);
  expect([laptop.has("nvim"), server.has("nvim"), laptop.has(".config/editor/b")]).toEqual([false, false, false]);
  expect(["a", "b", "new"].map((name) => server.read(`.config/editor/${name}`))).toEqual([
    `${text("a")}pending\n`,
    text("b"),
    "new\n",
  ]);
});

test("mv goes into a folder, refuses what exists, catches up with a move by hand, and can be undone", () => {
  const { laptop } = following({ ".rc": "rc\n" }, "/.rc mode=640\n");
  expect(laptop.fails("mv", ".rc", "nvim/a")).toContain("this exists");
  expect(laptop.fails("mv", "nvim", "nvim/lua")).toContain("into itself");
  expect(laptop.fails("mv", FILES, "rules")).toContain("its own files");
  laptop.run("mv", ".rc", "nvim");
  expect([laptop.has(".rc"), laptop.mode("nvim/.rc")]).toEqual([false, 0o640]);
  laptop.run("undo");
  expect([laptop.read(".rc"), laptop.has("nvim/.rc"), laptop.git("status", "--porcelain")]).toEqual([
    "rc\n",
    false,
    "",
  ]);
  shell(laptop, "mv nvim vim; dotmgr mv nvim vim; dotmgr sync");
  expect([laptop.read("vim/lua/c"), laptop.repo.has("nvim"), states(laptop)]).toEqual([text("lua/c"), false, {}]);
});

test("mv to a place outside home sets path=", () => {
  const { laptop } = following({ ".rc": "rc\n" });
  const place = `${laptop.env.TMPDIR}/rc`;
  laptop.run("mv", "--trust", ".rc", place);
  expect([laptop.has(".rc"), laptop.exec("cat", [place]).stdout]).toEqual([false, "rc\n"]);
});

test.each(["sync", "-Ssl"])("forget leaves each host its own regular file, with its edit, through %s", (command) => {
  const { laptop, server } = following();
  const [mine, theirs] = [laptop.read("nvim/init"), `${server.read("nvim/init")}edit\n`];
  laptop.run("forget", "-s", "nvim/init", "nvim/lua");
  server.write("nvim/init", theirs);
  server.run(command);
  syncBoth(server, laptop);
  expect(
    [laptop, server].map((host) => [
      host.isLink("nvim/init"),
      host.read("nvim/init"),
      host.read("nvim/lua/c"),
      states(host),
    ]),
  ).toEqual([
    [false, mine, text("lua/c"), {}],
    [false, theirs, text("lua/c"), {}],
  ]);
  expect(laptop.repo.files("nvim")).toEqual(["nvim/a", "nvim/b"]);

  laptop.run("-A", "nvim/lua/c");
  laptop.run("sync");
  obey(server, server.run("sync").stderr, "to manage it again");
  expect(server.isLink("nvim/lua/c")).toBe(true);
});

test("forget wins over an edit that was pushed meanwhile, and can be undone before that", () => {
  const { laptop, server } = following();
  shell(laptop, "dotmgr forget nvim/a; dotmgr undo");
  expect([laptop.isLink("nvim/a"), laptop.git("status", "--porcelain")]).toEqual([true, ""]);
  laptop.run("forget", "nvim/a");
  server.append("nvim/a", "edit\n");
  syncBoth(server, laptop);
  server.run("sync");
  expect([server.isLink("nvim/a"), server.read("nvim/a"), server.repo.has("nvim/a")]).toEqual([
    false,
    `${text("a")}edit\n`,
    false,
  ]);
});

test.each(["dotmgr -G nvim/a", "dotmgr -Sl", "true"])(
  "a moved file keeps its text when its name goes to a new one, after: %s",
  (first) => {
    const { laptop, server } = following();
    shell(
      laptop,
      `echo pending >> nvim/a; mv nvim/a nvim/lua/core; echo fresh > nvim/a; ${first}; mv nvim/b nvim/b.bak`,
    );
    laptop.write("nvim/b", "other\n");
    syncBoth(laptop, server);
    expect([server.read("nvim/a"), server.read("nvim/lua/core"), laptop.read("nvim/b.bak")]).toEqual([
      "fresh\n",
      `${text("a")}pending\n`,
      text("b"),
    ]);
  },
);

test("two files can swap their names, and cp -r makes files of their own", () => {
  const { laptop, server } = following();
  shell(laptop, "cd nvim; mv a t; mv b a; mv t b; cp -r lua copy; cp -P init twin; dotmgr sync; echo edit >> copy/c");
  syncBoth(laptop, server);
  expect(["a", "b", "lua/c", "copy/c", "twin"].map((name) => server.repo.read(`nvim/${name}`))).toEqual([
    text("b"),
    text("a"),
    text("lua/c"),
    `${text("lua/c")}edit\n`,
    BLOCKS,
  ]);
});

test("what is forgotten, spared or was encrypted is not published under another name", () => {
  const { laptop } = following({}, "/nvim/own/ -follow\n");
  laptop.write("nvim/own/x", "hidden x\n");
  laptop.write("nvim/vault", text("hidden"));
  shell(laptop, "dotmgr keygen; dotmgr -A --encrypt nvim/vault; dotmgr forget nvim/lua/c nvim/a; dotmgr sync");
  shell(
    laptop,
    "cd nvim; echo hidden | tee -a lua/c a; mv lua lib; mv a z; mv own mine; mv vault vault.bak; dotmgr sync",
  );
  shell(laptop, "cd nvim; cat vault.bak > plain; dotmgr sync");
  expect(gitObjects(laptop)).not.toContain("hidden");
  expect(states(laptop)).toEqual({ "nvim/z": "held", "nvim/mine/x": "held", "nvim/plain": "held" });
});
