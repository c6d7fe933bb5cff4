import { describe, expect, test } from "vitest";
import { deployed, fleet, scratch } from "../support/fleet.ts";
import { lastCommit, midRebase } from "../support/history.ts";

const TEXT = "one\ntwo\nthree\nfour\nfive\n";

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
