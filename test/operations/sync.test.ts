import { describe, expect, test } from "vitest";
import { FILES, fleet, joining, scratch, TAGS } from "../support/fleet.ts";
import { syncAll as syncing } from "../support/hints.ts";
import { commits } from "../support/history.ts";

const TEXT = "one\ntwo\nthree\n";

describe("sync", () => {
  test("does it all, and nothing when repeated", () => {
    const { laptop, server } = fleet({ ".rc": TEXT, ".old": "" });
    server.publish({ ".rc": TEXT.replace("one", "ONE"), ".new": "new\n" });
    laptop.append(".rc", "x\n");
    laptop.repo.write(".by-hand", "hand\n");
    laptop.repo.remove(".old");
    laptop.run("sync");
    const before = [laptop.snapshot(), commits(laptop)];
    expect([laptop.run("sync").stdout, laptop.snapshot(), commits(laptop)]).toEqual(["", ...before]);
    server.run("sync");
    for (const host of [laptop, server]) {
      expect([host.read(".rc"), host.read(".new"), host.read(".by-hand"), host.has(".old")]).toEqual([
        "ONE\ntwo\nthree\nx\n",
        "new\n",
        "hand\n",
        false,
      ]);
    }
  });
  test("with no network keeps the commit, says so and exits 1", () => {
    const { laptop } = fleet({ ".rc": TEXT });
    laptop.git("remote", "set-url", "origin", `${scratch()}/none`);
    laptop.append(".rc", "x\n");
    expect([laptop.fails("sync"), commits(laptop)]).toEqual([expect.stringContaining("your commits are kept"), 2]);
  });
});

test("sync also commits what this host doesn't get, but no plain secret, conflict or ignored file", () => {
  const { laptop, server } = fleet({}, "--trust");
  const shared = {
    ".server": "s",
    ".empty": "{% if host.name == 'server' %}e{% endif %}",
    ".mod": "echo m",
    "README.md": "r",
  };
  const held = { "x.plain": "classified", "x.torn": "<<<<<<< a\n=======\n>>>>>>> b\n", "x.log": "l", "x.old~": "o" };
  const rules = "/.empty template\n/.mod modify\n/x.* ignore\n/x.plain encrypt\n##not server\n/.server ignore\n##end\n";
  for (const [name, text] of Object.entries({ ...shared, ...held, [FILES]: rules })) laptop.repo.write(name, text);
  laptop.repo.write(".git/info/exclude", "*.log\n");
  for (const host of [laptop, server]) host.run("sync");
  expect(server.repo.files().sort()).toEqual([FILES, TAGS, ...Object.keys(shared)].sort());
  expect([".server", ".empty", ".mod"].map((name) => server.read(name))).toEqual(["s", "e", "m\n"]);
  laptop.repo.write(".server", "edited");
  expect(laptop.run("-Gc", ".server").stdout).toContain("committed: Update .server");
});

test("hosts that each add a tag line and a rule don't conflict, unless about the same thing", () => {
  const { remote } = fleet();
  const hosts = ["one", "two"].map((name) => joining(remote, name));
  for (const host of hosts) {
    host.run("tags", "add", "new");
    host.write(`.${host.name}`, "", 0o600);
    host.run("-A", `.${host.name}`);
  }
  syncing(...hosts, hosts[0]);
  expect([hosts[0].read(TAGS), hosts[0].read(FILES)]).toEqual([
    expect.stringMatching(/one: new\ntwo: new\n$/),
    "/.one mode=600\n/.two mode=600\n",
  ]);
  for (const host of hosts) host.append(TAGS, `three: ${host.name}\n`);
  hosts[0].run("sync");
  expect(hosts[1].fails("sync")).toContain("changed both here and on the remote");
});

test("sync applies no rule or hook that the pull takes away", () => {
  const hook = ".config/dotmgr/hooks/before-specialize/bad";
  const { laptop, server } = fleet({ [FILES]: "/.old remove\n" }, "--trust");
  laptop.publish({ [hook]: "exit 1\n" });
  server.fails("sync");
  laptop.publish({ [hook]: null, [FILES]: "" });
  server.write(".old", "kept");
  server.run("sync");
  expect(server.read(".old")).toBe("kept");
});

test("what a hook of git writes after a pull is deployed in the same run", () => {
  const { laptop, server } = fleet({ ".rc": "a\n" });
  server.repo.write(".git/hooks/post-merge", "#!/bin/sh\necho made > .made\n", 0o755);
  laptop.publish({ ".rc": "b\n" });
  server.run("sync");
  expect(server.read(".made")).toBe("made\n");
});
