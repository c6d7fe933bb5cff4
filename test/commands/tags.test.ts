import { describe, expect, test } from "vitest";
import { deployed, fresh, TAGS } from "../support/fleet.ts";

describe("tags", () => {
  const FILE = "# hosts\r\nlaptop:  a  b   # mine\r\nserver: a";
  test("are listed, added and removed, keeping comments and order", () => {
    const host = deployed({ [TAGS]: FILE });
    host.run("tags", "add", "c", "a");
    host.run("tags", "remove", "a");
    expect([host.read(TAGS), host.repo.read(TAGS)]).toEqual(Array(2).fill(FILE.replace("  a  b", "  b c")));
    expect(host.run("tags").stdout).toMatch(/^b\nc\nhost:laptop\nsys:/);
  });
  test("of a new host get a new line", () => {
    const host = fresh({ [TAGS]: FILE });
    host.run("tags", "add", "x", "--host", "new.lan");
    expect(host.repo.read(TAGS)).toBe(`${FILE}\r\nnew: x\r\n`);
  });
  test("are changed in the file that is in force", () => {
    const host = fresh();
    host.write("own.conf", "laptop:\n");
    host.env.DOTMGR_TAG_CONF = host.path("own.conf");
    host.run("tags", "add", "x");
    expect([
      host.read("own.conf"),
      host.git("status", "--porcelain"),
      host.attempt("tags", "add", "a+b").status,
    ]).toEqual(["laptop: x\n", "", 2]);
  });
});
