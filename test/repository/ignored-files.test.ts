import fs from "node:fs";
import { expect, test } from "vitest";
import { deployed, fleet, TAGS } from "../support/fleet.ts";
import { BASE } from "../support/versions.ts";

test("what describes the repository is not deployed", () => {
  const host = deployed({ "README.md": "", LICENSE: "", ".github/ci.yml": "", "doc/README": "", ".gitignore": "" });
  expect(host.stage.files()).toEqual([".config/dotmgr/tags.conf", ".gitignore", "doc/README"]);
});

test("editors' leftovers and renamed links are not added or deployed", () => {
  const host = deployed({ ".rc": "x" });
  for (const name of ["d/rc", "d/rc~", "d/.rc.swp"]) host.write(name, "");
  host.repo.write(".rc.swp", "");
  host.run("-A", "d");
  host.run("-Sl");
  fs.renameSync(host.path(".rc"), host.path(".renamed"));
  expect([host.repo.files("d"), host.has(".rc.swp"), host.fails("-A", ".renamed")]).toEqual([
    ["d/rc"],
    false,
    expect.stringContaining("a link into"),
  ]);
});

test("an editor's leftovers on the stage are neither generalized nor linked", () => {
  const host = deployed({ ".rc": BASE });
  host.stage.write(".rc.swp", "swap");
  host.run("-G");
  host.run("-Sl");
  expect([host.repo.has(".rc.swp"), host.has(".rc.swp")]).toEqual([false, false]);
});

test("what Finder and Explorer leave in the repository is neither deployed nor committed", () => {
  const { laptop } = fleet({ "d/f": "" });
  laptop.write(".DS_Store", "home's");
  for (const name of [".DS_Store", "d/.DS_Store", "d/._f", "d/Thumbs.db"]) laptop.repo.write(name, "litter");
  laptop.run("-Sl");
  laptop.run("sync");
  expect([laptop.read(".DS_Store"), laptop.files("d"), laptop.git("ls-files")]).toEqual([
    "home's",
    ["d/f"],
    `${TAGS}\nd/f\n`,
  ]);
});
