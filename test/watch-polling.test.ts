import { utimesSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { deployed, FILES } from "./support/fleet.ts";
import { until } from "./support/programs.ts";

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
