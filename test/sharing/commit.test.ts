import { describe, expect, test } from "vitest";
import { deployed, fresh } from "../support/fleet.ts";
import { lastCommit } from "../support/history.ts";

const TEXT = "one\ntwo\nthree\nfour\nfive\n";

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

test("-Dc commits what -Dr deleted", () => {
  const host = deployed({ ".rc": TEXT });
  host.run("-Dr", ".rc");
  host.run("-Dc", ".rc");
  expect(lastCommit(host)).toEqual(["Remove .rc", ".rc"]);
});
