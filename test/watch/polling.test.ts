import { utimesSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { deployed, FILES } from "../support/fleet.ts";
import { until } from "../support/programs.ts";

test("watch sees every kind of save where it has to poll", async () => {
  const host = deployed({ ".rc": "1\n", "deep/copied": "1\n", [FILES]: "copied copy\n" });
  host.env.CHOKIDAR_USEPOLLING = "1";
  const watch = host.start("watch");
  onTestFinished(() => watch.child.kill("SIGKILL"));
  await until(() => watch.output.includes("watching"));
  const recorded = (name, text) => until(() => host.repo.read(name) === text, `${name} holds ${text}`);

  for (const text of ["2\n", "3\n"]) {
    host.write(".rc", text);
    utimesSync(host.path(".rc"), 1000, 1000);
    await recorded(".rc", text);
  }
  for (const name of [".rc", "deep/copied"]) {
    host.replace(name, "renamed\n");
    await recorded(name, "renamed\n");
  }
  await until(() => host.isLink(".rc"));
  host.chmod(".rc", 0o755);
  await until(() => host.repo.mode(".rc") === 0o755);

  host.repo.write("new/folder/file", "1\n");
  await until(() => host.has("new/folder/file"));
  host.append("new/folder/file", "2\n");
  await recorded("new/folder/file", "1\n2\n");
  host.repo.remove("new");
  await until(() => !host.has("new/folder/file"));

  host.write(".rc", "last\n");
  watch.child.kill("SIGTERM");
  expect([await watch.exited, host.repo.read(".rc")]).toEqual([0, "last\n"]);
});

test.each(["0", "1"])("watch records a save that falls between its -G and its -S, with polling %s", async (polling) => {
  const host = deployed({ ".rc": "1\n" });
  host.repo.write(
    ".config/dotmgr/hooks/before-specialize/save",
    "#!/bin/sh\nif grep -q first .rc; then sed s/first/second/ .rc > next; mv next .rc; fi\n",
    0o755,
  );
  host.run("trust");
  host.run("-Sl");
  host.env.CHOKIDAR_USEPOLLING = polling;
  const watch = host.start("watch");
  onTestFinished(() => watch.child.kill("SIGKILL"));
  await until(() => watch.output.includes("watching"));
  // The first save may be caught by the second look that follows the start.
  for (const number of [2, 3]) {
    host.replace(".rc", `first ${number}\n`);
    await until(() => host.repo.read(".rc") === `second ${number}\n`);
  }
  expect(host.read(".rc")).toBe("second 3\n");
});
