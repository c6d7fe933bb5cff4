import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh } from "../support/fleet.ts";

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

test("-A leaves a plugin's clone whole, and offers a line that brings it to other hosts", () => {
  const plugin = fresh({ "plugin.vim": "one\n" });
  const { laptop, server } = fleet();
  laptop.write(".vim/vimrc", "rc\n");
  laptop.git("clone", "--quiet", plugin.repo.root, laptop.path(".vim/pack/my plugin"));
  const [, line] = /externals.conf: +(.*)/.exec(laptop.run("-A", ".vim").stderr);
  expect(laptop.fails("-A", ".vim/pack/my plugin")).toContain("left whole");
  plugin.repo.write("plugin.vim", "two\n");
  plugin.commitAll();
  laptop.git("-C", laptop.path(".vim/pack/my plugin"), "pull", "--quiet");
  expect(laptop.repo.files(".vim")).toEqual([".vim/vimrc"]);
  laptop.repo.write(".config/dotmgr/externals.conf", `${line}\n`);
  for (const host of [laptop, server]) host.run("sync");
  expect(server.read(".vim/pack/my plugin/plugin.vim")).toBe("two\n");
  laptop.run("-A", "--force", ".vim/pack/my plugin");
  expect(laptop.repo.has(".vim/pack/my plugin/plugin.vim")).toBe(true);
});
