import { describe, expect, onTestFinished, test } from "vitest";
import { parseIni } from "../src/host/ini.ts";
import { CONFIG, deployed, FILES, fleet, LOCAL, scratch, TAGS } from "./support/fleet.ts";
import { until } from "./support/programs.ts";

const TEXT = "one\ntwo\nthree\n";
const commits = (host) => Number(host.git("rev-list", "--count", "HEAD"));

describe("sync", () => {
  test("does it all, and nothing when repeated", () => {
    const { laptop, server } = fleet({ ".rc": TEXT, ".old": "" });
    server.publish({ ".rc": TEXT.replace("one", "ONE"), ".new": "new\n" });
    laptop.append(".rc", "x\n");
    laptop.repo.write(".by-hand", "hand\n");
    laptop.repo.remove(".old");
    laptop.run("sync");
    const before = [laptop.snapshot(), commits(laptop)];
    expect([laptop.run("sync").stdout, laptop.snapshot(), commits(laptop)]).toEqual(["", ...before]);
    server.run("sync");
    for (const host of [laptop, server]) {
      expect([host.read(".rc"), host.read(".new"), host.read(".by-hand"), host.has(".old")]).toEqual([
        "ONE\ntwo\nthree\nx\n",
        "new\n",
        "hand\n",
        false,
      ]);
    }
  });
  test("with no network keeps the commit, says so and exits 1", () => {
    const { laptop } = fleet({ ".rc": TEXT });
    laptop.git("remote", "set-url", "origin", `${scratch()}/none`);
    laptop.append(".rc", "x\n");
    expect([laptop.fails("sync"), commits(laptop)]).toEqual([expect.stringContaining("your commits are kept"), 2]);
  });
});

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

describe("settings", () => {
  test("commit follows blocks, local.ini wins, and --no-commit wins over both", () => {
    const host = deployed({ ".rc": "", [CONFIG]: "##only laptop\ncommit = true\n##else\npush = true\n##end\n" });
    const saved = (...flags) => {
      host.append(".rc", "x\n");
      host.run("-G", ".rc", ...flags);
      return commits(host);
    };
    expect([saved(), saved("--no-commit")]).toEqual([2, 2]);
    host.write(LOCAL, "##only gui\ncommit = no\n##end\n##only server\ncommit = yes\n##end\n");
    expect(saved()).toBe(2);
    expect(host.run("-A", ".config").stderr).toContain("belongs to this machine alone");
  });
  test("push implies commit", () => {
    const { laptop, remote } = fleet({ ".rc": "", [CONFIG]: "push = true\n" });
    laptop.append(".rc", "x\n");
    laptop.run("-G");
    expect(laptop.git("-C", remote, "show", "main:.rc")).toBe("x\n");
  });
  test("an unknown key gets a warning and a suggestion", () => {
    expect(deployed({ [CONFIG]: "\ncomit = true\n" }).run("-S").stderr).toMatch(
      /config.ini:2: unknown setting "comit"\n +did you mean commit/,
    );
  });
  test.each([
    ["#ff0000", "#ff0000"],
    ["a; b # c", "a; b # c"],
    ["true", "true"],
    ['"null"', "null"],
    ["'1.0'", "1.0"],
    ['" a\\tb "', " a\tb "],
    ['"C:\\Users"', "C:\\Users"],
    ['"a" and "b"', '"a" and "b"'],
    ["a=b\\;", "a=b\\;"],
  ])("the value %s is read as %j", (raw, value) => {
    expect(parseIni(`[a.b]\nkey = ${raw}\n`, "f", expect.fail)).toMatchObject([{ section: "a.b", key: "key", value }]);
  });
});

test("sync also commits what this host doesn't get, but no plain secret, conflict or ignored file", () => {
  const { laptop, server } = fleet({}, "--trust");
  const shared = {
    ".server": "s",
    ".empty": "{% if host.name == 'server' %}e{% endif %}",
    ".mod": "echo m",
    "README.md": "r",
  };
  const held = { "x.plain": "classified", "x.torn": "<<<<<<< a\n=======\n>>>>>>> b\n", "x.log": "l", "x.old~": "o" };
  const rules = "/.empty template\n/.mod modify\n/x.* ignore\n/x.plain encrypt\n##not server\n/.server ignore\n##end\n";
  for (const [name, text] of Object.entries({ ...shared, ...held, [FILES]: rules })) laptop.repo.write(name, text);
  laptop.repo.write(".git/info/exclude", "*.log\n");
  for (const host of [laptop, server]) host.run("sync");
  expect(server.repo.files().sort()).toEqual([FILES, TAGS, ...Object.keys(shared)].sort());
  expect([".server", ".empty", ".mod"].map((name) => server.read(name))).toEqual(["s", "e", "m\n"]);
  laptop.repo.write(".server", "edited");
  expect(laptop.run("-Gc", ".server").stdout).toContain("committed: Update .server");
});
