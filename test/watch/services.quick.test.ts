import { expect } from "vitest";
import { Machine, PROJECT } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

testWith("xmllint", "systemd-analyze")("the service examples are well-formed", () => {
  const host = new Machine();
  expect(host.exec("xmllint", ["--noout", "--nonet", `${PROJECT}/services/dotmgr.watch.plist`]).status).toBe(0);
  expect(host.exec("systemd-analyze", ["verify", `${PROJECT}/services/dotmgr-watch.service`])).toMatchObject({
    status: 0,
    stderr: "",
  });
});
