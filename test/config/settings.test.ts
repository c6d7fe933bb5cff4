import { describe, expect, test } from "vitest";
import { CONFIG, deployed, fleet, LOCAL } from "../support/fleet.ts";
import { commits } from "../support/history.ts";

describe("settings", () => {
  test("commit follows blocks, local.ini wins, and --no-commit wins over both", () => {
    const host = deployed({ ".rc": "", [CONFIG]: "##only laptop\ncommit = true\n##else\npush = true\n##end\n" });
    const saved = (...flags) => {
      host.append(".rc", "x\n");
      host.run("-G", ".rc", ...flags);
      return commits(host);
    };
    expect([saved(), saved("--no-commit")]).toEqual([2, 2]);
    host.write(LOCAL, "##only gui\ncommit = no\n##end\n##only server\ncommit = yes\n##end\n");
    expect(saved()).toBe(2);
    expect(host.run("-A", ".config").stderr).toContain("belongs to this machine alone");
  });
  test("push implies commit", () => {
    const { laptop, remote } = fleet({ ".rc": "", [CONFIG]: "push = true\n" });
    laptop.append(".rc", "x\n");
    laptop.run("-G");
    expect(laptop.git("-C", remote, "show", "main:.rc")).toBe("x\n");
  });
  test("an unknown key gets a warning and a suggestion", () => {
    expect(deployed({ [CONFIG]: "\ncomit = true\n" }).run("-S").stderr).toMatch(
      /config.ini:2: unknown setting "comit"\n +did you mean commit/,
    );
  });
});
