import { expect, test } from "vitest";
import { prune } from "../../src/state/prune.ts";
import { State } from "../../src/state/state.ts";
import { deployed, fresh } from "../support/fleet.ts";

const TEXT = "one\ntwo\nthree\nfour\n";

test("history lists the runs that changed something", () => {
  const host = deployed({ ".rc": TEXT });
  host.run("-S");
  host.append(".rc", "x\n");
  host.run("-G", ".rc");
  host.run("undo");
  const entries = JSON.parse(host.run("history", "--json").stdout).map(({ command, files, undone }) => [
    command,
    files,
    undone,
  ]);
  expect(entries).toEqual([
    ["undo", 1, false],
    ["-G .rc", 1, true],
    ["-Sl", 2, false],
  ]);
  expect(host.run("history", "-v").stdout).toMatch(/dotmgr -G .rc {2}\(undone\)\n +~\/.*repository\/.rc\n/);
});

test("pruning drops old runs and backups, but no original and nothing still in use", () => {
  const host = fresh({ ".rc": TEXT, ".other": "o\n" });
  host.write(".rc", "original\n");
  host.run("-Sl");
  for (const text of ["first\n", "second\n"]) {
    host.write(".rc", text);
    host.run("-S", "--force");
  }
  const state = new State(
    { home: host.root, repository: host.repo.root, stage: host.stage.root, state: host.state.root },
    expect.fail,
  );
  const nextYear = Date.now() + 365 * 86_400_000;
  prune(state, nextYear);
  expect(host.backups()).toHaveLength(3);
  for (let run = 0; run < 200; run++) host.state.write(`runs/${nextYear + run}`, "");
  prune(state, Date.now());
  expect(host.backups()).toHaveLength(3);
  prune(state, nextYear);
  expect([host.backups(), host.run("undo").stdout]).toEqual([["original\n"], "nothing to undo\n"]);
  host.append(".other", "x\n");
  expect(host.run("-G").stderr).toBe("");
});
