import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet, fresh } from "../support/fleet.ts";
import { BLOCK } from "../support/samples.ts";

test("create writes a missing file, then leaves it alone", () => {
  const host = deployed({ ".history": BLOCK, [FILES]: ".history create mode=600\n" });
  expect([host.isLink(".history"), host.mode(".history"), host.read(".history").includes("#s")]).toEqual([
    false,
    0o600,
    true,
  ]);
  host.write(".history", "mine\n");
  host.repo.write(".history", "theirs\n");
  for (const args of [["-Sl"], ["-G", ".history"], ["status", "--check"], ["-D"]])
    expect(host.run(...args).stderr).toBe("");
  expect([host.read(".history"), host.repo.read(".history")]).toEqual(["mine\n", "theirs\n"]);
});

describe("modify", () => {
  const files = {
    ".rc": "#!/bin/sh\n##only server\nexec sed s/old/server/\n##end\nsed s/old/new/\n",
    [FILES]: ".rc modify\n",
  };
  test("runs only with trust, shows in diff, and can be undone", () => {
    const { server } = fleet(files);
    server.write(".rc", "old\n");
    expect([server.run("-Sl").stderr, server.read(".rc")]).toEqual([
      expect.stringContaining("made by a script"),
      "old\n",
    ]);
    expect(server.run("diff", "--trust").stdout).toContain("-old\n+server");
    server.run("-Sl");
    const before = server.snapshot();
    server.run("-Sl");
    server.run("-G");
    expect([server.read(".rc"), server.snapshot()]).toEqual(["server\n", before]);
    server.run("undo");
    expect(server.read(".rc")).toBe("old\n");
  });
  test.each(["echo half; exit 3", "true"])("leaves the file alone when the script is: %s", (script) => {
    const host = fresh({ ...files, ".rc": script });
    host.write(".rc", "old\n");
    expect([host.fails("-Sl", "--trust"), host.read(".rc")]).toEqual([
      expect.stringContaining("left as it is"),
      "old\n",
    ]);
  });
});
