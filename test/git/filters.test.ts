import fs from "node:fs";
import { describe, expect } from "vitest";
import { fleet, gitObjects, Machine } from "../support/fleet.ts";
import { syncAll } from "../support/hints.ts";
import { testWith } from "../support/programs.ts";

const TEXT = "classified\ntwo\nthree\nfour\n";
const TOKEN = `token = ghp_${"aB3dE6gH9j".repeat(4).slice(0, 36)}\n`;

function installLfs(host) {
  host.exec("git", ["lfs", "install", "--skip-repo"]);
  return host;
}

const SET_UP = {
  "git-lfs"({ laptop, server, remote }) {
    for (const host of [laptop, server]) installLfs(host).git("remote", "set-url", "origin", `file://${remote}`);
    return ".rc filter=lfs diff=lfs merge=lfs -text\n";
  },
  "git-crypt"({ laptop, server }) {
    laptop.git("crypt", "init");
    laptop.git("crypt", "export-key", laptop.path("key"));
    server.git("crypt", "unlock", laptop.path("key"));
    return ".rc filter=git-crypt diff=git-crypt\n";
  },
};

function filtered(program) {
  const hosts = fleet();
  hosts.laptop.repo.write(".gitattributes", `* text=auto\n${SET_UP[program](hosts)}`);
  hosts.laptop.repo.write(".rc", TEXT);
  syncAll(hosts.laptop, hosts.server);
  return hosts;
}

describe.each(["git-lfs", "git-crypt"])("with %s", (program) => {
  testWith(program)("edits merge, and a conflict shows and is resolved in plain text", () => {
    const { laptop, server } = filtered(program);
    server.edit(".rc", "two", "TWO");
    laptop.edit(".rc", "three", "THREE");
    syncAll(server, laptop, server);
    expect(server.read(".rc")).toBe("classified\nTWO\nTHREE\nfour\n");

    server.edit(".rc", "four", "theirs");
    server.run("sync");
    laptop.edit(".rc", "four", "mine");
    laptop.fails("sync");
    expect(laptop.run("status").stdout).toContain("dotmgr resolve .rc");
    expect(laptop.run("diff").stdout).toMatch(/\+mine.*\+theirs/s);
    laptop.env.EDITOR = "sed -i -e '/^<<</,/^>>>/cboth'";
    laptop.run("resolve");
    syncAll(laptop, server);
    expect(server.read(".rc")).toBe("classified\nTWO\nTHREE\nboth\n");
    expect(gitObjects(laptop) + gitObjects(server)).not.toContain("classified");
  });

  testWith(program)("a stage without state finds its version in the history", () => {
    const { laptop, server } = filtered(program);
    server.append(".rc", "five\n");
    server.run("sync");
    laptop.run("-Gs");
    laptop.remove(laptop.state.root);
    laptop.run("sync");
    expect(laptop.read(".rc")).toBe(`${TEXT}five\n`);
  });
});

testWith("git-lfs")("-I brings git-lfs's files, and a pull those that were missing before", () => {
  const { laptop, server, remote } = filtered("git-lfs");
  const desktop = installLfs(new Machine("desktop"));
  desktop.run("-I", `file://${remote}`, "--apply");
  expect(desktop.read(".rc")).toBe(TEXT);
  laptop.append(".rc", "five\n");
  laptop.run("sync");
  fs.renameSync(`${remote}/lfs`, `${remote}/away`);
  expect(server.attempt("-Gs").stderr).toContain("could not fetch the files of git-lfs");
  fs.rmSync(`${remote}/lfs`, { recursive: true, force: true });
  fs.renameSync(`${remote}/away`, `${remote}/lfs`);
  server.run("sync");
  expect([server.read(".rc"), server.git("status", "--porcelain")]).toEqual([`${TEXT}five\n`, ""]);
});

testWith("git-crypt")("a token is committed if git-crypt encrypts it, and no plain text while it is locked", () => {
  const { laptop } = filtered("git-crypt");
  laptop.append(".rc", TOKEN);
  laptop.run("sync");
  expect(laptop.git("status", "--porcelain")).toBe("");
  laptop.git("crypt", "lock");
  laptop.repo.write(".rc", `${TEXT}more\n`);
  expect(laptop.fails("sync")).toContain("git-crypt, which is locked here");
  expect(gitObjects(laptop)).not.toContain("classified");
});

testWith("git-crypt")("a file that has lost its git-crypt rule is not committed as plain text", () => {
  const { laptop, server } = filtered("git-crypt");
  laptop.run("-V", "mv", ".rc", ".moved");
  for (const _ of [1, 2]) expect(laptop.fails("sync")).toContain("may be .rc renamed");
  laptop.repo.append(".gitattributes", ".moved filter=git-crypt\n");
  syncAll(laptop, server);
  expect(server.read(".moved")).toBe(TEXT);
  laptop.write(".gitattributes", "");
  laptop.append(".moved", "more\n");
  expect(laptop.fails("sync")).toContain("was encrypted by git-crypt");
  expect(
    laptop.git("-C", laptop.git("remote", "get-url", "origin").trim(), "cat-file", "--batch-all-objects", "--batch"),
  ).not.toContain("classified");
});
