import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { deployed, FILES, Folder, fleet } from "../support/fleet.ts";
import { until } from "../support/programs.ts";
import { SECRET, withVault } from "../support/vaults.ts";
import { holds, onMacOS, standIn, watching } from "../support/watching.ts";

function desktopOf(host, script = "") {
  host.env.DISPLAY = "stand-in";
  return standIn(host, "notify-send", script);
}

function clash(host, name, mark = "") {
  host.write(name, `mine${mark}\n`);
  host.repo.write(name, `theirs${mark}\n`);
}

/** Each save makes a round over the whole tree. */
async function rounds(host, ...texts) {
  for (const text of texts) {
    host.write(".other", text);
    await holds(host.repo, ".other", text);
  }
}

test("a conflict is told once, and again when it comes back", async () => {
  const host = deployed({ ".rc": "1\n", ".other": "" });
  const sent = desktopOf(host, "exit 1");
  clash(host, ".rc");
  const watch = await watching(host);
  await rounds(host, "a", "b");
  expect(sent()).toEqual([["--app-name=dotmgr", "--", expect.any(String), expect.stringContaining("~/.rc: changed")]]);
  host.run("resolve", "--mine");
  await rounds(host, "c", "d");
  watch.child.kill("SIGSTOP");
  clash(host, ".rc", " again");
  watch.child.kill("SIGCONT");
  await until(() => sent().length === 2);
});

test("a held file and a held folder are each told once", async () => {
  const host = deployed({ [FILES]: "/app/ follow\n", "app/a": "a\n", "app/b": "b\n", ".other": "" });
  const sent = desktopOf(host);
  await watching(host);
  host.write("app/private", "mine\n", 0o600);
  await until(() => sent().length === 1);
  renameSync(host.path("app"), host.path("away"));
  await until(() => sent().length === 2);
  await rounds(host, "a", "b");
  expect(sent().map((call) => call.at(-1))).toEqual([
    expect.stringContaining("~/app/private: is new, and held"),
    expect.stringContaining("~/app: this folder is gone"),
  ]);
});

test("a failing push is told once however often it is retried, and again after one went through", async () => {
  const { laptop, remote } = fleet({ ".rc": "1\n" });
  const sent = desktopOf(laptop);
  const refuse = (status) => new Folder(remote).write("hooks/pre-receive", `#!/bin/sh\nexit ${status}\n`, 0o755);
  refuse(1);
  const watch = await watching(laptop, "-s");
  laptop.write(".rc", "2\n");
  await until(() => watch.output.includes("trying again in 4 s"));
  refuse(0);
  await until(() => watch.output.includes("pushed to"));
  expect(sent().map((call) => call.at(-1))).toEqual([expect.stringContaining("could not push to origin")]);
  refuse(1);
  laptop.write(".rc", "3\n");
  await until(() => sent().length === 2);
});

test("nothing is sent without a desktop, or for being offline with nothing to push", async () => {
  const { laptop, server, remote } = fleet({ ".rc": "1\n", ".other": "" });
  renameSync(remote, `${remote}.away`);
  const sent = [desktopOf(laptop), standIn(server, "notify-send")];
  clash(server, ".rc");
  const watch = await watching(laptop, "-s");
  await watching(server);
  await until(() => watch.output.includes("trying again in 4 s"));
  await rounds(server, "a");
  expect(sent.flatMap((calls) => calls())).toEqual([]);
});

test("a name stays text, and a known secret stays out", async () => {
  const name = `<b>&\\n ${SECRET}`;
  const host = withVault(undefined, { [name]: "1\n" });
  const sent = desktopOf(host);
  clash(host, name);
  await watching(host);
  await until(() => sent().length === 1);
  expect(sent()[0].at(-1)).toContain("~/&lt;b&gt;&amp;\\\\n &lt;redacted&gt;: changed");
});

test("on macOS the text is an argument of the script", async () => {
  const host = deployed({ 'a"b': "1\n" });
  const sent = standIn(host, "osascript");
  onMacOS(host);
  clash(host, 'a"b');
  await watching(host);
  await until(() => sent().length === 1);
  expect(sent()[0].filter((word) => word.includes('a"b'))).toEqual([sent()[0].at(-1)]);
});
