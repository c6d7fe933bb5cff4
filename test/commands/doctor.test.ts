import { expect, test } from "vitest";
import { fleet, Machine, TAGS } from "../support/fleet.ts";

const TEXT = "one\ntwo\nthree\n";

test("doctor asks the remote", () => {
  const { laptop, remote } = fleet();
  expect(laptop.run("doctor").stdout).toContain("ok       remote: origin/main");
  laptop.git("remote", "set-url", "origin", `${remote}.none`);
  expect(laptop.expecting(1, ["doctor"]).stdout).toContain("failed   remote: origin can't be reached");
});

test("doctor passes a healthy setup, and names what is wrong", () => {
  const { laptop } = fleet({ ".rc": TEXT });
  laptop.env.EDITOR = "cat";
  expect(laptop.run("doctor").stdout).toMatch(/^(ok .*\n){9}$/);
  laptop.write(TAGS, "laptop\n");
  expect(laptop.expecting(1, ["doctor"]).stdout).toMatch(/failed +config: .*tags.conf:1/);
  expect(new Machine().expecting(1, ["doctor"]).stdout).toContain("dotmgr -I");
});
