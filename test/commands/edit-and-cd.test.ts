import { expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";

test("edit opens the generic file, then specializes", () => {
  const host = deployed({ "a $(b)": "##only server\nx\n##end\n" });
  host.env.EDITOR = "sed -i s/^x/y/";
  host.run("edit", "a $(b)");
  expect(host.read("a $(b)")).toBe("##only server\n#y\n##end\n");
  host.run("undo");
  expect(host.repo.read("a $(b)")).toContain("\nx\n");
  host.env.EDITOR = "false";
  expect(host.fails("edit", "a $(b)")).toContain("nothing was specialized");
});

test("cd starts a shell in the repository", () => {
  const host = deployed();
  expect(host.exec("dotmgr", ["cd"], { input: "pwd; exit 3" })).toMatchObject({
    stdout: `${host.repo.root}\n`,
    status: 3,
  });
});
