import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { DOTMGR, deployed, fresh, TAGS } from "./support/fleet.ts";
import { testWith, until } from "./support/programs.ts";

const GENERIC = "##only gui\n x\n##end\none\ntwo\nthree\n";

const SCENARIOS = {
  "a first -Sl": {
    prepare() {
      const host = fresh({ ".rc": GENERIC });
      host.write(".rc", "original\n");
      return host;
    },
    args: ["-Sl"],
    check(host) {
      expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([GENERIC, GENERIC]);
      expect(host.backups()).toContain("original\n");
    },
  },
  "-S under new tags": {
    prepare() {
      const host = deployed({ ".rc": GENERIC });
      host.repo.write(TAGS, "laptop:\n");
      return host;
    },
    args: ["-S"],
    check: (host) => expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([GENERIC.replace(" x", "# x"), GENERIC]),
  },
  "a merging -G of a replaced link": {
    prepare() {
      const host = deployed({ ".rc": GENERIC });
      host.repo.edit(".rc", "one", "ONE");
      host.replace(".rc", GENERIC.replace("three", "THREE"));
      return host;
    },
    args: ["-G"],
    check: (host) =>
      expect([host.read(".rc"), host.repo.read(".rc")]).toEqual(
        Array(2).fill(GENERIC.replace("one", "ONE").replace("three", "THREE")),
      ),
  },
  "-A": {
    prepare() {
      const host = deployed();
      host.write(".rc", GENERIC);
      return host;
    },
    args: ["-A", ".rc"],
    check: (host) => expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([GENERIC, GENERIC]),
  },
};

describe.each(["TEST_KILL_AT", "TEST_FULL_AT"])("%s each write", (variable) => {
  test.each(Object.keys(SCENARIOS))("of %s loses nothing, and the next run finishes the job", (name) => {
    const { prepare, args, check } = SCENARIOS[name];
    const host = prepare();
    host.exec("cp", ["-a", host.root, `${host.root}.saved`]);
    for (let at = 1; ; at++) {
      host.exec("sh", ["-c", 'rm -rf "$HOME" && cp -a "$HOME.saved" "$HOME"']);
      const { status, signal, stderr } = host.exec(process.execPath, [DOTMGR, ...args], {
        env: { [variable]: String(at) },
      });
      if (status === 0) return expect(at).toBeGreaterThan(5);
      expect(signal ?? stderr).toMatch(/SIGKILL|the disk is full/);
      host.run("-G");
      host.run(...args);
      check(host);
      expect([
        host.isLink(".rc"),
        host.repo
          .files()
          .concat(host.stage.files())
          .filter((file) => file.endsWith(".tmp")),
      ]).toEqual([true, []]);
    }
  });
});

test("a staged file left short by a power cut is rebuilt, not recorded", () => {
  const host = deployed({ ".rc": GENERIC });
  host.exec("sh", ["-c", "cp -p .rc times && truncate -s 0 .rc && touch -r times .rc"]);
  host.run("-G");
  host.run("-S");
  expect([host.read(".rc"), host.repo.read(".rc")]).toEqual([GENERIC, GENERIC]);
  host.write(".rc", "");
  host.run("-G");
  expect(host.repo.read(".rc")).toBe("");
});

test("simultaneous runs take turns", async () => {
  const names = Array.from({ length: 8 }, (_, at) => `.f${at}`);
  const host = deployed(Object.fromEntries(names.map((name) => [name, ""])));
  for (const name of names) host.write(name, name);
  expect(await Promise.all(names.map((name) => host.start("-Gc", name).exited))).toEqual(names.map(() => 0));
  expect([host.git("status", "--porcelain"), host.git("rev-list", "--count", "HEAD")]).toEqual(["", "9\n"]);
});

test("a run waits for the lock, and gets it when the holder is killed", async () => {
  const host = deployed({ ".a": "", ".b": "" });
  host.repo.write(
    ".git/hooks/pre-commit",
    "#!/bin/sh\ntouch ~/held\nwhile [ -e ~/held ]; do sleep 0.1; done\nexit 1\n",
    0o755,
  );
  host.write(".a", "a");
  host.write(".b", "b");
  const holder = host.start("-Gc", ".a");
  await until(() => host.has("held"));
  const waiter = host.start("-G", ".b");
  await until(() => waiter.output.includes("waiting for another dotmgr"));
  expect(host.repo.read(".b")).toBe("");
  holder.child.kill("SIGKILL");
  expect([await waiter.exited, host.repo.read(".b")]).toEqual([0, "b"]);
  host.remove("held");
});

test.each(["records", "runs", ""])("damage to the state's %j is reported, and loses no edit", (folder) => {
  const host = deployed({ ".rc": GENERIC });
  host.append(".rc", "edit\n");
  for (const name of host.state.files(folder)) host.state.write(name, "garbage");
  expect(host.fails("-Sl")).toContain("state is damaged");
  host.run("-G");
  expect(host.repo.read(".rc")).toBe(`${GENERIC}edit\n`);
});

test("state from a newer dotmgr is refused", () => {
  const host = deployed({ ".rc": GENERIC });
  host.state.write("format.json", '{"version":999}');
  const before = host.snapshot();
  expect(host.fails("-Sl")).toContain("newer dotmgr");
  expect(host.snapshot()).toEqual(before);
});

test("-G on one file reads one shard of the records", () => {
  const host = deployed(Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`.f${at}`, ""])));
  const others = host.state.files("records").filter((name) => !host.state.read(name).includes('".f7"'));
  for (const name of others) host.state.write(name, "unreadable");
  host.write(".f7", "x");
  host.run("-G", ".f7");
  expect([others.length > 20, host.repo.read(".f7")]).toEqual([true, "x"]);
});

testWith("setpriv")("a read-only folder is a clear error, and the other files go through", () => {
  const host = deployed({ "d/a": "a\n", ".b": "b\n" });
  host.write("d/a", "edit\n");
  host.write(".b", "edit\n");
  fs.chmodSync(host.repo.path("d"), 0o500);
  // Root may write anywhere unless it gives that up.
  const asUser = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : ["env"];
  const { status, stderr } = host.exec(asUser[0], [...asUser.slice(1), "dotmgr", "-G"]);
  fs.chmodSync(host.repo.path("d"), 0o700);
  expect([status, stderr]).toEqual([1, expect.stringContaining("d/a: permission denied")]);
  expect([host.read("d/a"), host.repo.read("d/a"), host.repo.read(".b")]).toEqual(["edit\n", "a\n", "edit\n"]);
});
