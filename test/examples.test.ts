import fs from "node:fs";
import { expect, test } from "vitest";
import { Machine, PROJECT } from "./support/fleet.ts";

test.each(["laptop", "server"])("the example repository is sound, and in step once deployed on the %s", (name) => {
  const host = new Machine(name);
  fs.cpSync(`${PROJECT}/examples`, host.repo.root, { recursive: true });
  for (const args of [["check"], ["-Sl"], ["status", "--check"]]) expect(host.run(...args).stderr).toBe("");
  expect([host.run("-G").stdout, host.mode(".ssh/config"), host.has(".config/fontconfig")]).toEqual([
    "",
    0o600,
    name === "laptop",
  ]);
});
