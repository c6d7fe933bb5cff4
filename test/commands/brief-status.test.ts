import { expect, test } from "vitest";
import { bareRemote, deployed, FILES, fleet, Machine } from "../support/fleet.ts";

function brief(host) {
  const { stdout, stderr } = host.run("status", "--brief");
  return stdout + stderr;
}

test("status --brief is silent when all is well, without a repository, and after eject", () => {
  const host = deployed({ ".rc": "1\n" });
  expect([brief(new Machine()), brief(host)]).toEqual(["", ""]);
  host.run("eject");
  expect(brief(host)).toBe("");
});

test("it follows an edit to the remote, and writes nothing", () => {
  const { laptop, server } = fleet({ ".rc": "1\n" });
  laptop.write(".rc", "2\n");
  const before = laptop.snapshot();
  expect([brief(laptop), laptop.snapshot()]).toEqual(["dotmgr: 1 to record\n", before]);
  laptop.expecting(1, ["status", "--brief", "--check"]);
  laptop.run("-G");
  expect(brief(laptop)).toBe("dotmgr: 1 to commit\n");
  laptop.run("-Gc");
  expect(brief(laptop)).toBe("dotmgr: 1 to push\n");
  laptop.run("sync");
  expect([brief(laptop), brief(server)]).toEqual(["", ""]);
  server.git("fetch");
  expect(brief(server)).toBe("dotmgr: 1 to pull\n");
});

test("it counts what was never pushed", () => {
  const host = deployed();
  host.git("remote", "add", "origin", bareRemote());
  expect(brief(host)).toBe("dotmgr: 1 to push\n");
});

test("it counts conflicts and holds while another run has the lock", () => {
  const host = deployed({ [FILES]: "/app/ follow\n", "app/a": "a\n", ".rc": "1\n" });
  host.write(".rc", "mine\n");
  host.repo.write(".rc", "theirs\n");
  host.commitAll();
  host.write("app/private", "mine\n", 0o600);
  host.state.write("lock/1_1_elsewhere", "");
  expect(brief(host)).toBe("dotmgr: 1 in conflict, 1 held\n");
});
