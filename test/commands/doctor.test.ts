import { expect, test } from "vitest";
import { fleet } from "../support/fleet.ts";

test("doctor asks the remote", () => {
  const { laptop, remote } = fleet();
  expect(laptop.run("doctor").stdout).toContain("ok       remote: origin/main");
  laptop.git("remote", "set-url", "origin", `${remote}.none`);
  expect(laptop.expecting(1, ["doctor"]).stdout).toContain("failed   remote: origin can't be reached");
});
