import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { deployed, fleet, fresh, Machine, scratch, TAGS } from "../support/fleet.ts";

describe("a host's name", () => {
  const RC = "##only gui\nx\n##end\n";
  /** Only root can rename a machine, so the name that Node reports is replaced. */
  function called(host, name) {
    const preload = `${scratch()}/name.cjs`;
    fs.writeFileSync(preload, `require("node:os").hostname = () => ${JSON.stringify(name)};`);
    delete host.env.DOTMGR_HOST;
    host.env.NODE_OPTIONS += ` --require "${preload}"`;
  }

  test.each(["", "*: all\n"])("stays when the network changes it, until the new one is accepted (%j)", (line) => {
    const { laptop } = fleet({ ".rc": RC, [TAGS]: `${line}laptop: gui\nserver:\n` });
    called(laptop, "dhcp-17");
    const { stderr } = laptop.run("sync");
    expect([stderr.match(/dotmgr:/g), laptop.run("sync").stderr, laptop.read(".rc")]).toEqual([["dotmgr:"], "", RC]);
    laptop.run(.../accept the new name: dotmgr (.*)/.exec(stderr)[1].split(" "));
    laptop.run("sync");
    expect(laptop.read(".rc")).toBe(RC.replace("x", "#x"));
  });
  test("changes at once to one that is listed", () => {
    const host = deployed({ ".rc": RC });
    called(host, "server");
    expect([host.run("-S").stderr, host.read(".rc")]).toEqual(["", RC.replace("x", "#x")]);
  });
  test.each([
    ["laptop", "laptop"],
    ["Ann Laptop", "Ann-Laptop"],
    ["a:b [1].local", "a-b-1-"],
  ])("%j is written so that it is found, and is a tag from the start", (name, listed) => {
    const host = new Machine(name);
    host.run("-I");
    host.repo.write(".rc", `##only ${listed}\nx\n##end\n`);
    expect([host.run("-Sl").stderr, host.read(".rc"), host.repo.read(TAGS)]).toEqual([
      "",
      expect.stringContaining("\nx\n"),
      expect.stringContaining(`\n${listed}: ${listed}\n`),
    ]);
    const second = fresh({}, new Machine(name));
    second.run("tags", "add", "extra");
    expect(second.run("tags")).toMatchObject({ stdout: expect.stringContaining("extra\n"), stderr: "" });
  });
});
