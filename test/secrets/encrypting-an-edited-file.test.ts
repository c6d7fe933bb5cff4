import { describe, expect, test } from "vitest";
import { KEY } from "../support/encryption.ts";
import { FILES, fleet, gitObjects } from "../support/fleet.ts";
import { syncAll as syncing } from "../support/hints.ts";
import { published } from "../support/history.ts";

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
