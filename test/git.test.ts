import { describe, expect, test } from "vitest";
import { bareRemote, deployed, fleet, fresh, joining, Machine, scratch, TAGS } from "./support/fleet.ts";

const TEXT = "one\ntwo\nthree\nfour\nfive\n";
const lastCommit = (host) => host.git("show", "--name-only", "--format=%s").trim().split("\n").filter(Boolean);
const midRebase = (host) => host.repo.has(".git/rebase-merge") || host.repo.has(".git/rebase-apply");

describe("-I", () => {
  test("starts a repository with a committed tags.conf, once", () => {
    const host = new Machine();
    host.run("-I");
    host.run("-I");
    expect([/^laptop:( laptop)?$/m.test(host.repo.read(TAGS)), host.git("rev-list", "--count", "HEAD")]).toEqual([
      true,
      "1\n",
    ]);
  });
  test("clones an empty remote, which the first -Gs fills and tracks", () => {
    const remote = bareRemote();
    const laptop = joining(remote, "laptop");
    laptop.run("-Gs");
    expect(laptop.git("rev-parse", "@{upstream}")).toBe(laptop.git("rev-parse", "HEAD"));
    expect(joining(remote, "server").read(TAGS)).toContain("laptop:");
  });
  test("finds the branch when the remote's HEAD names another", () => {
    const { laptop, remote } = fleet({ ".rc": TEXT });
    laptop.git("-C", remote, "symbolic-ref", "HEAD", "refs/heads/master");
    expect(joining(remote, "desktop").read(".rc")).toBe(TEXT);
  });
  test("never clones over a repository", () => {
    expect(deployed().fails("-I", bareRemote())).toContain("already in use");
  });
  test("never reads a URL as an option, and leaves nothing behind", () => {
    const host = new Machine();
    expect(host.fails("-I", "--", "--upload-pack=touch marker")).toContain("dotmgr: ");
    expect([host.has("marker"), host.repo.has("")]).toEqual([false, false]);
  });
  test("says plainly that the git identity is missing, and can be repeated", () => {
    const host = new Machine();
    const { env } = host;
    host.env = Object.fromEntries(Object.entries(env).filter(([name]) => !/^GIT_(AUTHOR|COMMITTER)/.test(name)));
    host.write(".gitconfig", "[user]\nuseConfigOnly = true\n");
    expect(host.fails("-I")).toContain("git doesn't know your name and email address");
    host.env = env;
    host.run("-I");
    expect(lastCommit(host)).toEqual(["Add tag configuration", TAGS]);
  });
});

describe("a commit", () => {
  test("holds only the handled files, whatever is staged or ignored", () => {
    const host = deployed({ ".other": "o\n" });
    host.write(".config/git/ignore", "*.local\n");
    host.repo.write(".other", "staged\n");
    host.git("add", ".other");
    host.write(".rc.local", "x\n");
    host.run("-Ac", ".rc.local");
    host.append(".rc.local", "y\n");
    host.run("-Gc");
    expect([lastCommit(host), host.git("status", "--porcelain")]).toEqual([
      ["Update .rc.local", ".rc.local"],
      "M  .other\n",
    ]);
  });
  test("takes what the save hook recorded earlier, and is not made twice", () => {
    const host = deployed({ ".rc": TEXT });
    host.append(".rc", "x\n");
    host.run("-G", ".rc");
    host.run("-Gc");
    host.run("-Gc");
    expect([lastCommit(host), host.git("rev-list", "--count", "HEAD")]).toEqual([["Update .rc", ".rc"], "2\n"]);
  });
  test.each([
    [["-Gc", ".rc", "$(touch x) `y`"], "$(touch x) `y`"],
    [["-Gcm", "--amend"], "--amend"],
    [["generalize", ".rc", "--commit", "--message=007"], "007"],
    [["-Gcm", "--upload-pack=x -c core.sshCommand=y"], "--upload-pack=x -c core.sshCommand=y"],
  ])("gets its message from %j", (args, message) => {
    const host = deployed({ ".rc": TEXT });
    host.append(".rc", "x\n");
    host.run(...args);
    expect(lastCommit(host)[0]).toBe(message);
  });
  test("runs the user's hooks in the user's environment, and they may call dotmgr", () => {
    const host = deployed({ ".rc": TEXT });
    const other = fresh();
    Object.assign(host.env, {
      EDITOR: "ed",
      GIT_CONFIG_COUNT: "1",
      GIT_CONFIG_KEY_0: "my.key",
      GIT_CONFIG_VALUE_0: "v",
    });
    Object.assign(host.env, {
      GIT_CONFIG_PARAMETERS: "'core.pager'='cat'",
      GIT_ASKPASS: "/bin/false",
      GIT_PAGER: "less",
    });
    host.repo.write(
      ".git/hooks/pre-commit",
      '#!/bin/sh\ndotmgr -S && git status --porcel && echo "$EDITOR $(git config my.key)" > ~/seen\n',
      0o755,
    );
    host.append(".rc", "x\n");
    expect(host.exec("dotmgr", ["-Gc"], { env: { GIT_DIR: other.repo.path(".git") } })).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect([host.read("seen"), host.git("log", "-1", "--format=%an %s")]).toEqual(["ed v\n", "laptop Update .rc\n"]);
  });
  test("that a hook refuses shows the hook's words and keeps the edit", () => {
    const host = deployed({ ".rc": TEXT });
    host.repo.write(".git/hooks/pre-commit", "#!/bin/sh\necho not today\nexit 1\n", 0o755);
    host.append(".rc", "x\n");
    expect(host.fails("-Gc")).toContain("not today");
    expect(host.repo.read(".rc")).toBe(`${TEXT}x\n`);
  });
});

describe("-Gs", () => {
  test.each(["five", "two"])("rebases an edit of line %s onto a remote that has moved", (word) => {
    const { laptop, server } = fleet({ ".rc": TEXT });
    server.edit(".rc", "one", "ONE");
    server.run("-Gs");
    laptop.edit(".rc", word, "mine");
    laptop.run("-Gs");
    server.run("-Ss");
    expect([server.read(".rc"), server.git("rev-list", "--merges", "HEAD")]).toEqual([
      TEXT.replace("one", "ONE").replace(word, "mine"),
      "",
    ]);
  });
  test("keeps the commit and leaves no rebase after a conflict", () => {
    const { laptop, server } = fleet({ ".rc": TEXT });
    server.publish({ ".rc": TEXT.replace("one", "theirs") });
    laptop.edit(".rc", "one", "mine");
    expect(laptop.fails("-Gs")).toContain(".rc: changed both here and on the remote");
    expect([midRebase(laptop), laptop.git("status", "--porcelain"), lastCommit(laptop)[0]]).toEqual([
      false,
      "",
      "Update .rc",
    ]);
    expect(laptop.read(".rc")).toBe(TEXT.replace("one", "mine"));
  });
  test("keeps the commit when the remote is out of reach, and pushes it later", () => {
    const { laptop, server, remote } = fleet({ ".rc": TEXT });
    laptop.git("remote", "set-url", "origin", `${scratch()}/none`);
    laptop.append(".rc", "x\n");
    expect(laptop.fails("-Gs")).toContain("your commits are kept");
    laptop.git("remote", "set-url", "origin", remote);
    laptop.run("-Gs");
    server.run("-Ss");
    expect(server.read(".rc")).toBe(`${TEXT}x\n`);
  });
  test("reports a push that the remote declines", () => {
    const { laptop, remote } = fleet({ ".rc": TEXT });
    laptop.write(`${remote}/hooks/pre-receive`, "#!/bin/sh\necho closed\nexit 1\n", 0o755);
    laptop.append(".rc", "x\n");
    expect(laptop.fails("-Gs")).toMatch(/could not push.*closed/s);
  });
  test("uses the user's GIT_SSH_COMMAND", () => {
    const { laptop, server, remote } = fleet({ ".rc": TEXT });
    laptop.write("fake-ssh", '#!/bin/sh\nexec sh -c "$2"\n', 0o755);
    Object.assign(laptop.env, { GIT_SSH_COMMAND: laptop.path("fake-ssh"), GIT_SSH_VARIANT: "simple" });
    laptop.git("remote", "set-url", "origin", `localhost:${remote}`);
    laptop.append(".rc", "x\n");
    laptop.run("-Gs");
    server.run("-Ss");
    expect(server.read(".rc")).toBe(`${TEXT}x\n`);
  });
  test("says how to add a remote", () => expect(deployed().fails("-Gs")).toContain("remote add origin"));
});

describe("-Ss with uncommitted changes", () => {
  const pulling = (word) => {
    const { laptop, server } = fleet({ ".rc": TEXT, ".other": "o\n" });
    server.publish({ ".rc": TEXT.replace("one", "ONE") });
    laptop.edit(".rc", word, "mine");
    laptop.run("-G");
    laptop.repo.write(".other", "staged\n");
    laptop.git("add", ".other");
    return laptop;
  };
  test.each(["five", "two"])("keeps one to line %s, uncommitted", (word) => {
    const laptop = pulling(word);
    laptop.run("-Ss");
    expect(laptop.read(".rc")).toBe(TEXT.replace("one", "ONE").replace(word, "mine"));
    expect([laptop.git("status", "--porcelain"), laptop.git("stash", "list")]).toEqual(["M  .other\n M .rc\n", ""]);
  });
  test("takes the pull back if they conflict", () => {
    const laptop = pulling("one");
    expect(laptop.fails("-Ss")).toContain("changed both here and on the remote");
    expect([laptop.read(".rc"), laptop.repo.read(".rc")]).toEqual(Array(2).fill(TEXT.replace("one", "mine")));
    expect([laptop.git("status", "--porcelain"), laptop.git("stash", "list")]).toEqual(["M  .other\n M .rc\n", ""]);
  });
  test("does not let the remote overwrite an ignored file", () => {
    const { laptop, server } = fleet({ ".gitignore": "new\n" });
    server.publish({ new: "theirs\n" });
    laptop.write("new", "mine\n");
    laptop.run("-A", "new");
    laptop.fails("-Ss");
    expect([laptop.read("new"), laptop.repo.read("new")]).toEqual(["mine\n", "mine\n"]);
  });
});

test("a rebase that the user began is left to them; a killed dotmgr's is taken back", () => {
  const { laptop, server } = fleet({ ".rc": TEXT });
  server.publish({ ".rc": TEXT.replace("one", "theirs") });
  laptop.edit(".rc", "one", "mine");
  laptop.run("-Gc");
  expect(() => laptop.git("pull", "--rebase")).toThrow("Update .rc");
  expect(laptop.fails("-S")).toContain("a rebase is under way");
  laptop.repo.write(".git/dotmgr-rebase", "");
  expect(laptop.run("-S").stderr).toContain("took back a pull");
  expect([midRebase(laptop), laptop.read(".rc")]).toEqual([false, TEXT.replace("one", "mine")]);
});

test("core.autocrlf changes no deployed byte", () => {
  const mixed = "one\r\ntwo\n";
  const { remote, server } = fleet({ ".lf": TEXT });
  const host = new Machine("desktop");
  host.write(".gitconfig", "[core]\nautocrlf = true\n");
  host.run("-I", remote, "--apply");
  host.write(".mixed", mixed);
  host.run("-As", ".mixed");
  server.run("-Ssl");
  expect([host.read(".lf"), server.read(".mixed")]).toEqual([TEXT, mixed]);
});

test("-V passes everything on, and returns git's exit status", () => {
  const host = deployed();
  expect(host.run("-V", "log", "-n", "1", "--format=%s").stdout).toBe("start\n");
  expect(host.run("git", "--version").stdout).toContain("git version");
  expect(host.attempt("-V", "rev-parse", "--verify", "none").status).toBe(128);
});

describe("syncing stops", () => {
  test("on a detached HEAD, before it commits", () => {
    const { laptop } = fleet({ ".rc": TEXT });
    laptop.git("checkout", "--detach");
    laptop.append(".rc", "x\n");
    expect(laptop.fails("-Gs")).toContain("not on a branch");
    laptop.run("-V", "switch", "main");
    laptop.run("sync");
    expect(laptop.git("show", "origin/main:.rc")).toBe(`${TEXT}x\n`);
  });
  test("rather than bring back commits that were purged", () => {
    const { laptop, server } = fleet();
    laptop.publish({ ".oops": "x" });
    server.run("sync");
    laptop.git("push", "--force", "origin", "HEAD~:main");
    expect(server.fails("sync")).toContain("no longer has commits");
    server.run("-V", "pull", "--rebase");
    server.run("sync");
    expect(server.has(".oops")).toBe(false);
  });
  test("if the remote's branch was renamed", () => {
    const { laptop, remote } = fleet();
    laptop.git("-C", remote, "branch", "-m", "main", "trunk");
    expect(laptop.fails("sync")).toContain("--set-upstream-to origin/trunk");
  });
});

test("a conflict with the remote shows in status and diff, and can be settled by editing", () => {
  const { laptop, server } = fleet({ ".rc": TEXT });
  server.publish({ ".rc": TEXT.replace("two", "theirs") });
  laptop.edit(".rc", "two", "mine");
  laptop.fails("-Gs");
  expect(laptop.expecting(1, ["status", "--check"]).stdout).toContain("dotmgr resolve .rc");
  expect(laptop.run("diff").stdout).toMatch(/changed here.*\+mine.*on the remote.*\+theirs/s);
  laptop.write(".rc", `${TEXT}six\n`);
  laptop.run("sync");
  expect(laptop.read(".rc")).toBe(`${TEXT.replace("two", "theirs")}six\n`);
});

test("-Dc commits what -Dr deleted", () => {
  const host = deployed({ ".rc": TEXT });
  host.run("-Dr", ".rc");
  host.run("-Dc", ".rc");
  expect(lastCommit(host)).toEqual(["Remove .rc", ".rc"]);
});
