import fs from "node:fs";
import { expect, test } from "vitest";
import { Machine } from "../support/fleet.ts";
import { followHint, syncAll } from "../support/hints.ts";
import { fleetForSubmodules, plugin, withLocalSubmodules } from "../support/submodules.ts";

function withPlugin() {
  const hosts = { ...fleetForSubmodules(), ...plugin() };
  hosts.laptop.run("-V", "submodule", "add", hosts.url, ".plug");
  syncAll(hosts.laptop, hosts.server);
  return hosts;
}

function upgrade(host, author, text) {
  author.publish({ rc: text });
  host.git("submodule", "update", "--remote");
}

test("a submodule is added, updated, given a new URL, moved and removed on every host", () => {
  const { laptop, server, remote, author, url } = withPlugin();
  const desktop = withLocalSubmodules(new Machine("desktop"));
  desktop.run("-I", remote, "--apply");
  expect([server.read(".plug/rc"), desktop.read(".plug/rc")]).toEqual(["plugin\n", "plugin\n"]);

  upgrade(laptop, author, "two\n");
  syncAll(laptop, server);
  expect(server.read(".plug/rc")).toBe("two\n");

  fs.renameSync(url, `${url}.moved`);
  author.git("remote", "set-url", "origin", `${url}.moved`);
  laptop.run("-V", "submodule", "set-url", ".plug", `${url}.moved`);
  upgrade(laptop, author, "three\n");
  syncAll(laptop, server);
  expect(server.read(".plug/rc")).toBe("three\n");

  laptop.run("-V", "mv", ".plug", ".moved");
  syncAll(laptop, server, desktop);
  for (const host of [laptop, server, desktop])
    expect([host.read(".moved/rc"), host.has(".plug/rc"), host.repo.has(".plug")]).toEqual(["three\n", false, false]);

  laptop.run("-V", "rm", ".moved");
  syncAll(laptop, server);
  expect([server.has(".moved/rc"), server.repo.has(".moved"), server.run("sync").stdout]).toEqual([false, false, ""]);
});

test("one that can't be reached is a warning, is not taken for a downgrade, and follows later", () => {
  const { laptop, server, author, url } = withPlugin();
  upgrade(laptop, author, "two\n");
  laptop.run("sync");
  fs.renameSync(url, `${url}.away`);
  const { stderr } = server.run("sync");
  expect([server.read(".plug/rc"), server.git("rev-parse", "HEAD")]).toEqual([
    "plugin\n",
    laptop.git("rev-parse", "HEAD"),
  ]);
  fs.renameSync(`${url}.away`, url);
  followHint(server, stderr, "try again");
  expect(server.read(".plug/rc")).toBe("two\n");
});

test("an edit inside is named until it is committed there, and recorded only once it is pushed", () => {
  const { laptop, server } = withPlugin();
  server.write(".plug/rc", "edited\n");
  const { stderr } = server.run("sync");
  followHint(server, stderr.replace("commit -a", "commit -a -m edit"), "commit them there");
  const refusal = server.fails("sync");
  expect([server.read(".plug/rc"), laptop.run("sync").stdout]).toEqual(["edited\n", ""]);
  followHint(server, refusal, "push it");
  syncAll(server, laptop);
  expect(laptop.read(".plug/rc")).toBe("edited\n");
});

test("going back to an earlier commit of one reaches the other hosts too", () => {
  const { laptop, server, author } = withPlugin();
  upgrade(laptop, author, "two\n");
  laptop.run("sync");
  laptop.git("-C", ".plug", "checkout", "HEAD~");
  syncAll(laptop, server);
  expect([laptop.read(".plug/rc"), server.read(".plug/rc")]).toEqual(["plugin\n", "plugin\n"]);
});

test("a commit by hand that names an unpushed one is not pushed", () => {
  const { laptop } = withPlugin();
  laptop.git("-C", ".plug", "commit", "--allow-empty", "-m", "unpushed");
  laptop.commitAll();
  expect(laptop.fails("sync")).toMatch(/could not push.*\.plug/s);
});

test("a removal waits for edits inside, and backs up what git ignores", () => {
  const { laptop, server } = withPlugin();
  laptop.run("-V", "rm", ".plug");
  laptop.run("sync");
  server.write(".plug/rc", "edited\n");
  server.repo.write(".git/modules/.plug/info/exclude", "notes\n");
  server.repo.write(".plug/notes", "ignored\n");
  const refusal = server.fails("sync");
  expect(server.read(".plug/rc")).toBe("edited\n");
  followHint(server, refusal, "set them aside");
  server.run("sync");
  expect([server.has(".plug/rc"), server.backups()]).toEqual([false, expect.arrayContaining(["ignored\n"])]);
});

test("two hosts each update one and add another", () => {
  const { laptop, server, author } = withPlugin();
  upgrade(server, author, "two\n");
  upgrade(laptop, author, "three\n");
  for (const host of [laptop, server])
    host.run("-V", "submodule", "add", plugin({ rc: host.name }).url, `.${host.name}`);
  syncAll(laptop, server, laptop);
  for (const host of [laptop, server])
    expect([".plug", ".laptop", ".server"].map((name) => host.read(`${name}/rc`))).toEqual([
      "three\n",
      "laptop",
      "server",
    ]);
});
