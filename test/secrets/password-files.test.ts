import { expect, test } from "vitest";
import { deployed, FILES, fleet, gitObjects } from "../support/fleet.ts";

test("-A stops at a password, also where path= makes it one, and both ways out work", () => {
  const host = deployed({ logins: "machine example.org\n", [FILES]: "/logins path=.authinfo\n" });
  host.write(".netrc", "machine example.org\npassword hunter2\n");
  host.write(".pgpass", "*:*:*:me:hunter3\n");
  host.append(".authinfo", "password hunter2\n");
  expect(host.fails("-A", ".netrc")).toMatch(/netrc:2: this looks like a password.*--encrypt.*--allow-secret/s);
  expect([host.fails("-G"), host.git("status", "--porcelain")]).toEqual([expect.stringContaining("authinfo:2:"), ""]);
  host.run("keygen");
  host.run("-Ac", "--encrypt", ".netrc");
  host.run("-Ac", "--allow-secret", ".pgpass");
  expect(gitObjects(host).match(/hunter\d/g)).toEqual(["hunter3"]);
});

test("a file that is stored with a password keeps syncing, and doctor names it until it is encrypted", () => {
  const { laptop, server } = fleet({ ".netrc": "machine a password one\n" });
  laptop.write(".netrc", "machine a password two\nmachine b password three\n");
  for (const host of [laptop, server]) host.run("sync");
  expect(server.read(".netrc")).toBe(laptop.read(".netrc"));
  expect(server.run("doctor").stdout).toMatch(/warning +passwords: ~\/.netrc:1: .*\n.*dotmgr -A --encrypt .netrc\n/);
  server.run("keygen");
  server.run("-A", "--encrypt", ".netrc");
  expect(server.run("doctor").stdout).not.toContain("passwords");
});

test("a commit leaves out a password that was put into the repository by hand", () => {
  const host = deployed({ [FILES]: "/logins path=.authinfo\n" });
  for (const name of [".netrc", "logins"]) host.repo.write(name, "machine a password hunter2\n");
  host.run("-Sl");
  expect([host.fails("-Gc").match(/like a password/g).length, gitObjects(host).includes("hunter2")]).toEqual([
    2,
    false,
  ]);
});
