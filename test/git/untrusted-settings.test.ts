import { expect, test } from "vitest";
import { FILES, fleet } from "../support/fleet.ts";
import { syncAll } from "../support/hints.ts";

const TEXT = "one\ntwo\nthree\n";
const ran = (what) => `"touch ~/ran-${what}; false"`;
const COMMANDS = `[core]
fsmonitor = ${ran("fsmonitor")}
hooksPath = ~/.hooks
[filter "x"]
clean = ${ran("filter")}
[merge "x"]
driver = ${ran("driver")}
[diff "x"]
textconv = ${ran("textconv")}
[trace2]
normalTarget = ~/ran-trace
`;
const SHIPPED = { ".rc": TEXT, ".gitattributes": ".rc filter=x merge=x diff=x\n" };
const marks = (host) => host.files().filter((name) => name.startsWith("ran-"));

/** Only the server gets the files; the laptop publishes them without deploying. */
function serverGiven(files) {
  const { laptop, server } = fleet(SHIPPED);
  laptop.repo.write(".hooks/pre-commit", "#!/bin/sh\ntouch ~/ran-hook\n", 0o755);
  laptop.publish(files);
  return { laptop, server };
}

test.each([
  ["a link", { ".gitconfig": COMMANDS }],
  ["a copy", { ".config/git/config": COMMANDS, [FILES]: "/.config/git/config copy\n" }],
  ["a file made once", { ".gitconfig": COMMANDS, [FILES]: "/.gitconfig create\n" }],
  ["a moved copy", { other: COMMANDS, [FILES]: "/other copy path=.gitconfig\n" }],
  ["an include", { ".gitconfig": "[include]\npath = ~/.more\n", ".more": COMMANDS }],
])("git settings that an untrusted clone deploys as %s run nothing", (_, files) => {
  const { laptop, server } = serverGiven(files);
  server.run("sync");
  laptop.publish({ ".rc": TEXT.replace("one", "ONE") });
  server.edit(".rc", "two", "TWO");
  server.run("status");
  server.run("-V", "status");
  expect(server.run("sync").stderr).toContain("git runs without core.hookspath");
  server.run("-V", "log", "-p");
  expect([marks(server), server.read(".rc")]).toEqual([[], "ONE\nTWO\nthree\n"]);
});

test("they apply once it is trusted", () => {
  const { server } = serverGiven({ ".gitconfig": "[core]\nhooksPath = ~/.hooks\n" });
  syncAll(server);
  server.run("trust");
  server.append(".rc", "x\n");
  expect([server.run("sync").stderr, marks(server)]).toEqual(["", ["ran-hook"]]);
});

test("the user's own settings, and the clone's harmless ones, apply all along", () => {
  const { server } = serverGiven({ ".gitconfig": `${COMMANDS}[user]\nname = Ann\n[include]\npath = ~/.own\n` });
  server.write(".own", "[core]\nhooksPath = ~/own-hooks\n");
  server.write("own-hooks/pre-commit", "#!/bin/sh\ntouch ~/ran-own\n", 0o755);
  delete server.env.GIT_AUTHOR_NAME;
  server.run("sync");
  server.append(".rc", "x\n");
  server.run("sync");
  expect([marks(server), server.run("-V", "log", "-1", "--format=%an").stdout]).toEqual([["ran-own"], "Ann\n"]);
});

test("the user's own hooks folder counts as the clone's once the clone puts a hook there", () => {
  const { server } = serverGiven({});
  server.write(".gitconfig", "[core]\nhooksPath = ~/.hooks\n");
  server.run("sync");
  server.append(".rc", "x\n");
  expect([server.run("sync").stderr, marks(server)]).toEqual([expect.stringContaining("dotmgr trust"), []]);
});
