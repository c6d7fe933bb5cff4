import { describe, expect, onTestFinished, test } from "vitest";
import { deployed, FILES, fleet, scratch } from "../support/fleet.ts";
import { until } from "../support/programs.ts";

const TEXT = "one\ntwo\nthree\n";

describe("watch", () => {
  async function watching(host, ...flags) {
    const watch = host.start("watch", ...flags);
    onTestFinished(() => watch.child.kill("SIGKILL"));
    await until(() => watch.output.includes("watching"));
    return watch;
  }

  test("follows saves of every kind and the repository, and stops on a signal", async () => {
    const host = deployed({ ".rc": TEXT });
    const watch = await watching(host);
    const saves = [
      () => host.write(".rc", "0"),
      () => host.replace(".rc", "1"),
      () => host.stage.replace(".rc", "2"),
      () => host.replace(".rc", "3"),
      () => host.write(".rc", "4"),
    ];
    for (const [number, save] of saves.entries()) {
      save();
      await until(
        () => host.repo.read(".rc") === String(number) && host.isLink(".rc") && !host.state.has("unfinished"),
      );
    }
    host.repo.write(".rc.swp", "swap");
    host.repo.write("deep/new/file", "new\n");
    await until(() => host.has("deep/new/file"));
    host.append("deep/new/file", "more\n");
    await until(() => host.repo.read("deep/new/file") === "new\nmore\n");
    await until(() => host.state.files("lock").length === 0);
    host.write(".rc", "last");
    await new Promise((wake) => setTimeout(wake, 100));
    watch.child.kill("SIGTERM");
    expect([await watch.exited, host.repo.read(".rc"), host.has(".rc.swp"), host.state.files("lock")]).toEqual([
      0,
      "last",
      false,
      [],
    ]);
    expect(watch.output.match(/generalized/g)).toHaveLength(7);
  });

  test("follows copies, sections and moved files", async () => {
    const host = deployed({ a: "a\n", b: "b\n", c: "c\n", [FILES]: "/a copy\n/b section\n/c path=far/away\n" });
    await watching(host);
    for (const [name, target] of Object.entries({ a: "a", b: "b", c: "far/away" })) {
      host.replace(target, host.read(target).replace(`${name}\n`, "new\n"));
      await until(() => host.repo.read(name) === "new\n");
    }
    expect(host.isLink("a")).toBe(false);
  });

  test("-c commits edits, but never a conflict", async () => {
    const host = deployed({ ".rc": TEXT, ".other": "" });
    host.edit(".rc", "one", "mine");
    host.repo.edit(".rc", "one", "theirs");
    const watch = await watching(host, "-c");
    host.write(".other", "x");
    await until(() => watch.output.includes("committed"));
    expect([host.git("show", "--name-only", "--format="), watch.output]).toEqual([
      ".other\n",
      expect.stringContaining("dotmgr resolve .rc"),
    ]);
  });

  test("-s retries until the remote is back", async () => {
    const { laptop, server, remote } = fleet({ ".rc": TEXT });
    laptop.git("remote", "set-url", "origin", `${scratch()}/none`);
    const watch = await watching(laptop, "-s");
    laptop.append(".rc", "x\n");
    await until(() => watch.output.includes("trying again in 4 s"));
    laptop.git("remote", "set-url", "origin", remote);
    await until(() => watch.output.includes("pushed"));
    server.run("sync");
    expect(server.read(".rc")).toBe(`${TEXT}x\n`);
  });
});
