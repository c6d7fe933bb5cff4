import { describe, expect, test } from "vitest";
import { keygen } from "../support/encryption.ts";
import { deployed, FILES, gitObjects } from "../support/fleet.ts";

describe("an encrypt rule in another host's block", () => {
  const rules = "##only server\n/.private encrypt\n*.conf encrypt\n##end\n/open.conf -encrypt\n";

  test("keeps plain text out of the repository, and the way out works", () => {
    const host = deployed({ [FILES]: rules, "old.conf": "one\n" });
    for (const name of [".private", "old.conf"]) host.write(name, "classified\n");
    host.write("open.conf", "open\n");
    expect(host.fails("-A", "--allow-secret", "--force", ".private")).toContain("dotmgr -A --encrypt .private");
    expect([host.fails("-G"), host.git("status", "--porcelain")]).toEqual([expect.stringContaining("other hosts"), ""]);
    host.run("-A", "open.conf");
    keygen(host);
    host.run("-Ac", "--encrypt", ".private", "old.conf");
    host.run("-Sl");
    expect([gitObjects(host).includes("classified"), host.read("old.conf")]).toEqual([false, "classified\n"]);
  });

  test("keeps plain text that was put there by hand out of a commit", () => {
    const host = deployed({ [FILES]: rules });
    host.repo.write(".private", "classified\n");
    host.run("-Sl");
    expect([host.fails("-Gc", "--allow-secret"), gitObjects(host).includes("classified")]).toEqual([
      expect.stringContaining("other hosts"),
      false,
    ]);
  });

  test("makes edit work on a copy", () => {
    const host = deployed({ [FILES]: `${rules}/old.conf ignore\n`, "old.conf": "one\n" });
    keygen(host);
    host.env.EDITOR = "sed -i s/one/classified/";
    host.run("edit", "old.conf");
    expect(host.repo.read("old.conf")).toMatch(/^-----BEGIN AGE/);
  });
});
