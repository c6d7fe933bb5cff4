import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet, fresh, Machine } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

describe("permissions", () => {
  test("of private files and folders, and empty folders, travel", () => {
    const { laptop, server } = fleet();
    laptop.write(".ssh/config", "Host a\n", 0o600);
    laptop.exec("mkdir", ["-m", "750", ".ssh/sockets"]);
    laptop.chmod(".ssh", 0o700);
    laptop.run("-As", ".ssh");
    // Nothing may be more open on the way, so even a run that is killed leaves it private.
    server.git("pull");
    for (let at = 1; server.exec("dotmgr", ["-Sl"], { env: { TEST_KILL_AT: String(at) } }).status !== 0; at++) {
      if (server.has(".ssh")) expect(server.mode(".ssh")).toBe(0o700);
      if (server.stage.has(".ssh/config")) expect(server.stage.mode(".ssh/config")).toBe(0o600);
    }
    expect([".ssh", ".ssh/config", ".ssh/sockets"].map((name) => server.mode(name))).toEqual([0o700, 0o600, 0o750]);
    expect(laptop.git("status", "--porcelain")).toBe("");
  });
  test("of an existing folder are shown by status, set, and undone", () => {
    const host = deployed({ "d/f": "" });
    host.repo.write(FILES, "d mode=700\n");
    expect(host.run("status").stdout).toMatch(/~\/d +a folder/);
    host.run("-Sl");
    expect(host.mode("d")).toBe(0o700);
    host.run("undo");
    expect(host.mode("d")).toBe(0o755);
  });
});

test("run bits travel both ways, and a stage file keeps its mode", () => {
  const { laptop, server } = fleet({ "bin/x": "one\n" });
  server.chmod("bin/x", 0o600);
  laptop.chmod("bin/x", 0o755);
  laptop.append("bin/x", "two\n");
  laptop.run("-Gs");
  server.run("-Ss");
  expect([server.read("bin/x"), server.mode("bin/x")]).toEqual(["one\ntwo\n", 0o700]);
});

test("dotmgr's own folders are private", () => {
  const host = new Machine();
  host.run("-I", "--apply");
  expect([host.repo, host.stage, host.state].map((folder) => folder.mode(""))).toEqual([0o700, 0o700, 0o700]);
});

testWith("ssh")("under umask 002 nothing arrives group-writable, and ssh takes its config", () => {
  const host = fresh({ ".ssh/config": "Host x\n  Port 2222\n", made: "", [FILES]: "/made create\n" });
  expect(host.exec("sh", ["-c", "umask 002; dotmgr -Sl"]).status).toBe(0);
  expect([".ssh", ".ssh/config", "made"].map((name) => host.mode(name))).toEqual([0o755, 0o644, 0o644]);
  host.write("include", `Include ${host.path(".ssh/config")}\n`);
  expect(host.exec("ssh", ["-G", "-F", "include", "x"]).stdout).toContain("port 2222");
});
