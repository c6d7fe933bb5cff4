import { expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";
import { GENERIC } from "../support/samples.ts";

test.each(["records", "runs", ""])("damage to the state's %j is reported, and loses no edit", (folder) => {
  const host = deployed({ ".rc": GENERIC });
  host.append(".rc", "edit\n");
  for (const name of host.state.files(folder)) host.state.write(name, "garbage");
  expect(host.fails("-Sl")).toContain("state is damaged");
  host.run("-G");
  expect(host.repo.read(".rc")).toBe(`${GENERIC}edit\n`);
});

test("state from a newer dotmgr is refused", () => {
  const host = deployed({ ".rc": GENERIC });
  host.state.write("format.json", '{"version":999}');
  const before = host.snapshot();
  expect(host.fails("-Sl")).toContain("newer dotmgr");
  expect(host.snapshot()).toEqual(before);
});

test("-G on one file reads one shard of the records", () => {
  const host = deployed(Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`.f${at}`, ""])));
  const others = host.state.files("records").filter((name) => !host.state.read(name).includes('".f7"'));
  for (const name of others) host.state.write(name, "unreadable");
  host.write(".f7", "x");
  host.run("-G", ".f7");
  expect([others.length > 20, host.repo.read(".f7")]).toEqual([true, "x"]);
});
