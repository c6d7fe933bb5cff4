import { expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";

test("-V passes everything on, and returns git's exit status", () => {
  const host = deployed();
  expect(host.run("-V", "log", "-n", "1", "--format=%s").stdout).toBe("start\n");
  expect(host.run("git", "--version").stdout).toContain("git version");
  expect(host.attempt("-V", "rev-parse", "--verify", "none").status).toBe(128);
});
