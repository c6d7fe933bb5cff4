import { expect, test } from "vitest";
import { holdsLock } from "../../src/disk/lock.ts";
import { findPlaces } from "../../src/host/places.ts";
import { generalize } from "../../src/operations/generalize.ts";
import { specialize } from "../../src/operations/specialize.ts";
import { exclusively } from "../../src/repository/exclusive.ts";
import { newGroup } from "../../src/repository/run.ts";
import { Machine } from "../support/fleet.ts";

test("one run works on two repositories, each with its own rules, stage, state and lock", async () => {
  const host = new Machine();
  const problems = [];
  const note = (problem) => problems.push(problem.message);
  const report = { result() {}, progress() {}, warn: note, fail: note };
  const [work, own] = ["work", "own"].map((name) => {
    host.write(`${name}/repository/.config/dotmgr/tags.conf`, `laptop: ${name}\n`);
    host.write(`${name}/repository/.${name}rc`, "# rc\n##only work\nproxy\n##end\n");
    const places = findPlaces({
      HOME: host.root,
      DOTMGR_REPO: `~/${name}/repository`,
      DOTMGR_STAGE: `~/${name}/stage`,
    });
    const options = { host: "laptop", bootstrap: true, vars: new Map() };
    return { places, options, report, command: "test", ...newGroup(places, report) };
  });

  await exclusively(work, async () => {
    await exclusively(own, () => specialize(own, ["~/.ownrc"], { link: true }));
    expect(holdsLock()).toBe(true);
    await specialize(work, ["~/.workrc"], { link: true });
    host.write(".ownrc", `${host.read(".ownrc")}edit\n`);
    await exclusively(own, () => generalize(own, ["~/.ownrc"]));
  });

  expect(problems).toEqual([]);
  expect([".workrc", ".ownrc", "own/repository/.ownrc"].map((name) => host.read(name))).toEqual([
    "# rc\n##only work\nproxy\n##end\n",
    "# rc\n##only work\n#proxy\n##end\nedit\n",
    "# rc\n##only work\nproxy\n##end\nedit\n",
  ]);
});
