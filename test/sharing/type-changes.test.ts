import { expect, test } from "vitest";
import { followHint, syncAll } from "../support/hints.ts";
import { fleetForSubmodules, plugin } from "../support/submodules.ts";

const MAKE = {
  file: (host) => host.repo.write(".x", "file\n"),
  folder: (host) => host.repo.write(".x/rc", "folder\n"),
  link: (host) => host.repo.link(".x", "link"),
  submodule: (host, url) => host.git("submodule", "add", "--force", url, ".x"),
};

function become(host, type, url?) {
  if (isSubmodule(host)) host.git("rm", "--force", ".x");
  else if (host.repo.has(".x")) {
    host.repo.remove(".x");
    if (type === "submodule") host.git("rm", "-r", "--cached", ".x");
  }
  MAKE[type](host, url);
}

const isSubmodule = (host) => host.git("ls-files", "--stage", ".x").startsWith("160000");

/** By what home shows. */
function typeOf(host) {
  if (!host.isLink(".x")) return host.read(".x/rc").trim().replace("plugin", "submodule");
  return host.target(".x") === "link" ? "link" : host.read(".x").trim();
}

// Between them, the walks take each type to each other one.
test.each([
  ["file folder link submodule file"],
  ["file submodule link folder file"],
  ["file link file"],
  ["folder submodule folder"],
])("a path goes through %s, also while both hosts have commits of their own", (walk) => {
  const { laptop, server } = fleetForSubmodules();
  const { url } = plugin();
  for (const type of walk.split(" ")) {
    server.repo.append(".server", "x\n");
    server.run("-Sl");
    server.run("-Gc");
    become(laptop, type, url);
    const said = [laptop, server].map((host) => host.run("sync").stderr);
    expect([typeOf(laptop), typeOf(server), ...said]).toEqual([type, type, "", ""]);
    expect([laptop, server].map((host) => host.git("status", "--porcelain"))).toEqual(["", ""]);
  }
});

test.each([
  ["file", "folder", "mine"],
  ["file", "folder", "theirs"],
  ["folder", "file", "mine"],
  ["folder", "link", "theirs"],
  ["file", "link", "mine"],
  ["file", "submodule", "theirs"],
])("an edit of a %s that has become a %s elsewhere is a conflict, which --%s settles", (was, now, side) => {
  const { laptop, server } = fleetForSubmodules();
  become(laptop, was);
  syncAll(laptop, server);
  become(server, now, plugin().url);
  server.run("sync");
  laptop.write(was === "file" ? ".x" : ".x/rc", "edited\n");
  expect(laptop.fails("sync")).toMatch(/dotmgr resolve \.x\n/);
  laptop.run("resolve", ".x", `--${side}`);
  syncAll(laptop, server);
  expect([typeOf(laptop), typeOf(server)]).toEqual(Array(2).fill(side === "mine" ? "edited" : now));
  expect(laptop.git("status", "--porcelain") + laptop.git("ls-files")).not.toMatch(/~|^.. /m);
});

test("a pull keeps an uncommitted change of type", () => {
  const { laptop, server } = fleetForSubmodules({ ".x": "file\n", ".rc": "" });
  server.publish({ ".new": "" });
  laptop.append(".rc", "x\n");
  laptop.run("-Gc");
  become(laptop, "folder");
  laptop.run("-Ssl");
  expect([typeOf(laptop), laptop.has(".new")]).toEqual(["folder", true]);
});

test("a file that the user has made a folder in home is held, with a way on", () => {
  const { laptop, server } = fleetForSubmodules({ ".x": "file\n" });
  laptop.remove(".x");
  laptop.write(".x/rc", "folder\n");
  followHint(laptop, laptop.fails("sync"), "manage the folder instead");
  syncAll(laptop, server);
  expect(typeOf(server)).toBe("folder");
});
