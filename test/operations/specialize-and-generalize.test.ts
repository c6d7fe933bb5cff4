import { expect, test } from "vitest";
import { deployed, fresh } from "../support/fleet.ts";
import { BASE } from "../support/versions.ts";

test("-G rewrites the stage only when the blocks call for it, and says so", () => {
  const host = deployed({ ".rc": "##only server\nx\n##end\n" });
  host.append(".rc", "y\n");
  const saved = host.stage.snapshot();
  expect(host.run("-G", ".rc").stdout).toBe("generalized ~/.rc\n");
  expect(host.stage.snapshot()).toEqual(saved);
  host.edit(".rc", "#x\n", "#x\nz\n");
  expect(host.run("-G", ".rc").stdout).toContain("rewrote ~/.rc");
  expect(host.read(".rc")).toBe("##only server\n#x\n#z\n##end\ny\n");
});

test("-S after -G writes nothing, nor does one that only repeats a warning", () => {
  const host = deployed({ ".rc": "##only server\nx\n##end\n", ".open": "# rc\n##only server\nx\n" });
  host.append(".rc", "y\n");
  host.run("-G");
  const before = host.snapshot();
  host.run("-Sl");
  expect(host.snapshot()).toEqual(before);
});

test("an empty folder in the repository's place deletes nothing", () => {
  const host = deployed({ ".rc": BASE });
  host.exec("sh", ["-c", 'rm -rf "$1" && mkdir "$1"', "sh", host.repo.root]);
  expect([host.fails("-Sl"), host.read(".rc")]).toEqual([expect.stringContaining("nothing was touched"), BASE]);
});

test("-S without -l leaves home alone", () => {
  const host = fresh({ ".rc": "x\n" });
  host.run("-Sb");
  expect([host.stage.has(".rc"), host.has(".rc")]).toEqual([true, false]);
});
