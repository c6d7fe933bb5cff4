import { describe, expect, onTestFinished, test } from "vitest";
import { deployed, FILES, fleet, gitObjects, joining, Machine, TAGS } from "./support/fleet.ts";
import { until } from "./support/programs.ts";

const KEY = ".config/dotmgr/key.txt";
const TOKEN = `ghp_${"a".repeat(36)}`;

const syncing = (...hosts) => hosts.map((host) => host.run("sync"));
const published = (remote) =>
  new Machine().exec("git", ["-C", remote, "cat-file", "--batch-all-objects", "--batch"]).stdout;

describe("a file that one host encrypts while another edits it", () => {
  function encrypting(shareKey) {
    const { laptop, server, remote } = fleet({ ".f": "one\ntwo\n" });
    laptop.run("keygen");
    syncing(laptop, server);
    if (shareKey) server.write(KEY, laptop.read(KEY));
    laptop.run("chattr", "encrypt", ".f");
    laptop.run("sync");
    return { laptop, server, remote };
  }

  test("is merged by its plain text, and no commit of the edit is pushed in clear", () => {
    const { laptop, server, remote } = encrypting(true);
    for (const line of ["classified\n", "more\n"]) {
      server.append(".f", line);
      server.run("-Gc");
    }
    syncing(server, laptop);
    expect([laptop.read(".f"), published(remote).includes("classified")]).toEqual([
      "one\ntwo\nclassified\nmore\n",
      false,
    ]);
  });
  test("is encrypted by a -G that comes between the pull and -S", () => {
    const { server } = encrypting(true);
    server.git("pull", "--quiet");
    server.append(".f", "classified\n");
    server.run("-Gc", ".f");
    server.run("-Sl");
    expect([server.read(".f"), gitObjects(server).includes("classified")]).toEqual(["one\ntwo\nclassified\n", false]);
  });
  test("is a conflict without the key, which only the encrypted side can win", () => {
    const { server, remote } = encrypting(false);
    server.append(".f", "classified\n");
    expect(server.fails("sync")).toContain("dotmgr resolve .f");
    server.fails("resolve", "--mine", ".f");
    server.run("resolve", "--theirs", ".f");
    server.run("sync");
    expect([server.read(".f"), published(remote).includes("classified")]).toEqual(["one\ntwo\nclassified\n", false]);
  });
  test("stays plain in home if its rule is lost", () => {
    const { laptop } = encrypting(true);
    laptop.repo.write(FILES, "");
    expect([laptop.fails("-Sl"), laptop.read(".f")]).toEqual([
      expect.stringContaining("dotmgr chattr encrypt .f"),
      "one\ntwo\n",
    ]);
    laptop.run("chattr", "encrypt", ".f");
    laptop.run("status", "--check");
  });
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

test("a token that was put into the repository by hand is not committed unasked", () => {
  const { laptop, remote } = fleet({ ".old": `${TOKEN}\n` });
  laptop.repo.write(".new", `x\n${TOKEN.replace("aa", "bb")}\n`);
  laptop.repo.append(".old", "harmless\n");
  expect([laptop.fails("sync"), published(remote).match(/ghp_bb|harmless/g)]).toEqual([
    expect.stringContaining(".new:2: this looks like a GitHub token, so it was not committed"),
    ["harmless"],
  ]);
  laptop.run("sync", "--allow-secret");
  laptop.write(".allowed", TOKEN);
  laptop.run("-A", "--allow-secret", ".allowed");
  laptop.run("sync");
  expect(laptop.git("status", "--porcelain")).toBe("");
});

test("a section that a new machine already has is backed up, and reaches no other host", () => {
  const { laptop, remote } = fleet({ ".rc": "ours\n", [FILES]: "/.rc section\n" });
  const framed = (text) => `distro\n# >>> dotmgr >>>\n${text}\n# <<< dotmgr <<<\n`;
  const desktop = new Machine("desktop");
  desktop.write(".rc", framed("old"));
  desktop.run("-I", remote, "--apply");
  syncing(desktop, laptop);
  expect([desktop.read(".rc"), desktop.backups(), laptop.repo.read(".rc")]).toEqual([
    framed("ours"),
    [framed("old")],
    "ours\n",
  ]);
});

test("values that stop being local are backed up", () => {
  const host = deployed({ "s.json": '{"a":1}', [FILES]: "/s.json local=own\n" });
  host.write("s.json", '{"a":1,"own":2}');
  host.repo.write(FILES, "");
  host.run("-Sl");
  expect([host.read("s.json"), host.backups()]).toEqual(['{"a":1}', ['{"a":1,"own":2}']]);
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

test.each(["template", "encrypt"])("a renamed file waits for its %s rule", (attribute) => {
  const host = deployed();
  host.run("keygen");
  host.write(".a", "{{ 1 }}");
  host.run("-Ac", `--${attribute}`, ".a");
  const text = host.read(".a");
  host.git("mv", ".a", ".b");
  for (const _ of [1, 2]) expect(host.fails("-Sl")).toContain(`looks like .a renamed, but lacks its ${attribute}`);
  expect([host.read(".a"), host.has(".b")]).toEqual([text, false]);
  host.edit(FILES, "/.a", "/.b");
  host.run("-Sl");
  expect([host.has(".a"), host.read(".b")]).toEqual([false, text]);
});

test("watch stops after eject, and does not link again", async () => {
  const host = deployed({ ".rc": "rc" });
  const watching = host.start("watch");
  onTestFinished(() => void watching.child.kill());
  await until(() => watching.output.includes("watching"));
  host.run("eject");
  expect([await watching.exited, host.isLink(".rc")]).toEqual([0, false]);
});
