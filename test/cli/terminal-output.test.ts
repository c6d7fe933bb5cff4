import { expect, test } from "vitest";
import { deployed, fleet, Machine } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";
import { terminal } from "../support/terminal.ts";

testWith("tmux")("colour comes only on a terminal, and not with NO_COLOR", async () => {
  const host = deployed({ ".rc": "" });
  host.write(".rc", "new\x1b]0;title\x07\n");
  expect(host.run("status").stdout).not.toContain("\x1b");
  using screen = terminal(host, "dotmgr diff; echo ---PLAIN; NO_COLOR=1 dotmgr diff");
  await screen.shows("[exit 0]");
  const [coloured, plain] = screen.screen("-e").split("---PLAIN");
  expect(coloured).toContain("\x1b[32m+new\\x1b]0;title\\x07");
  expect(plain).not.toContain("\x1b[32m");
});

testWith("tmux", "script")("a clone shows progress on a terminal", async () => {
  const { remote } = fleet({ ".rc": "x" });
  const host = new Machine();
  using screen = terminal(host, `script -qec "dotmgr -I file://${remote}" log`);
  await screen.shows("[exit 0]");
  expect(host.read("log")).toMatch(/cloning: .*%/);
});

test("a closed pipe is no error", () => {
  const host = deployed({ ".big": "line\n".repeat(100_000) });
  expect(host.exec("bash", ["-o", "pipefail", "-c", "dotmgr cat .big | head -n 1"])).toMatchObject({
    status: 0,
    stdout: "line\n",
    stderr: "",
  });
});

test("control characters in names never reach the terminal raw", () => {
  const name = "a\x1b[2J\x9b\n";
  const host = deployed({ [name]: "" });
  host.write(name, "x\n");
  for (const args of [["status"], ["status", "--json"], ["list"], ["diff"], ["-G"], ["history", "-v"]]) {
    const { stdout } = host.run(...args);
    expect([stdout.includes("[2J"), stdout.includes("\x1b"), stdout.includes("\x9b")]).toEqual([true, false, false]);
  }
  expect(JSON.parse(host.run("list", "--json").stdout)).toContain(name);
});
