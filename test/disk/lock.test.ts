import { expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";
import { until } from "../support/programs.ts";

test("simultaneous runs take turns", async () => {
  const names = Array.from({ length: 8 }, (_, at) => `.f${at}`);
  const host = deployed(Object.fromEntries(names.map((name) => [name, ""])));
  for (const name of names) host.write(name, name);
  expect(await Promise.all(names.map((name) => host.start("-Gc", name).exited))).toEqual(names.map(() => 0));
  expect([host.git("status", "--porcelain"), host.git("rev-list", "--count", "HEAD")]).toEqual(["", "9\n"]);
});

test("a run waits for the lock, and gets it when the holder is killed", async () => {
  const host = deployed({ ".a": "", ".b": "" });
  host.repo.write(
    ".git/hooks/pre-commit",
    "#!/bin/sh\ntouch ~/held\nwhile [ -e ~/held ]; do sleep 0.1; done\nexit 1\n",
    0o755,
  );
  host.write(".a", "a");
  host.write(".b", "b");
  const holder = host.start("-Gc", ".a");
  await until(() => host.has("held"));
  const waiter = host.start("-G", ".b");
  await until(() => waiter.output.includes("waiting for another dotmgr"));
  expect(host.repo.read(".b")).toBe("");
  holder.child.kill("SIGKILL");
  expect([await waiter.exited, host.repo.read(".b")]).toEqual([0, "b"]);
  host.remove("held");
});
