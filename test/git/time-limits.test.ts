import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { deployed, fleet, Machine } from "../support/fleet.ts";
import { testWith, until } from "../support/programs.ts";
import { fleetForSubmodules, plugin } from "../support/submodules.ts";

/** Accepts connections and never answers. */
async function silentServer() {
  const open = new Set();
  const server = createServer((socket) => {
    open.add(socket);
    socket.on("error", () => {}).on("close", () => open.delete(socket));
    socket.resume();
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const hangUp = () => {
    server.close();
    for (const socket of open) socket.destroy();
  };
  onTestFinished(hangUp);
  return { url: `http://127.0.0.1:${server.address().port}/x`, open, hangUp };
}

function started(host, ...args) {
  const running = host.start(...args);
  onTestFinished(() => running.child.kill("SIGKILL"));
  return running;
}

/** Each makes a host whose next sync waits for `url`. */
const WAITS = {
  fetch(url) {
    const { laptop } = fleet({ ".rc": "" });
    laptop.git("remote", "set-url", "origin", url);
    return laptop;
  },
  push(url) {
    const { laptop } = fleet({ ".rc": "" });
    laptop.git("remote", "set-url", "--push", "origin", url);
    laptop.repo.write(".new", "");
    return laptop;
  },
  submodule(url) {
    const { laptop, server } = fleetForSubmodules({ ".rc": "" });
    server.git("submodule", "add", plugin().url, ".plug");
    server.git("submodule", "set-url", ".plug", url);
    server.publish({});
    return laptop;
  },
  download: (url) => withExternal(`.tool file ${url}\n`),
  clone: (url) => withExternal(`.tool git ${url}\n`),
};

function withExternal(line) {
  const { laptop, server } = fleet({ ".rc": "" });
  server.publish({ ".config/dotmgr/externals.conf": line });
  return laptop;
}

async function savesWhileWaiting(host, stalled) {
  const sync = started(host, "sync");
  await until(() => stalled.open.size > 0);
  host.append(".rc", "saved\n");
  expect([await started(host, "-G", ".rc").exited, sync.child.exitCode]).toEqual([0, null]);
  stalled.hangUp();
  await sync.exited;
  expect([host.repo.read(".rc"), host.state.files("lock")]).toEqual(["saved\n", []]);
}

test.each(Object.keys(WAITS))("a stalled %s blocks no save hook", async (kind) => {
  const stalled = await silentServer();
  await savesWhileWaiting(WAITS[kind](stalled.url), stalled);
});

testWith("git-lfs")("a stalled git-lfs blocks no save hook", async () => {
  const stalled = await silentServer();
  const { laptop, server } = fleet({ ".rc": "" });
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 5\n`;
  server.publish({ ".gitattributes": "big filter=lfs\n", big: pointer });
  laptop.git("lfs", "install");
  laptop.git("config", "lfs.url", stalled.url);
  laptop.git("config", "lfs.transfer.maxRetries", "1");
  await savesWhileWaiting(laptop, stalled);
});

test.each(["fetch", "push", "submodule", "download"])("an unattended %s ends, and hangs up", async (kind) => {
  const stalled = await silentServer();
  const host = WAITS[kind](stalled.url);
  host.env.DOTMGR_TIMEOUT = "3";
  const sync = started(host, "sync");
  await sync.exited;
  expect(sync.output).toContain("timed out");
  await until(() => stalled.open.size === 0);
});

test("the time limit ends a child that ignores the request", async () => {
  const host = new Machine();
  host.write("stubborn", "#!/bin/sh\ntrap '' TERM\necho $$ > ~/pid\nexec sleep 100\n", 0o755);
  Object.assign(host.env, { DOTMGR_TIMEOUT: "2", GIT_SSH_COMMAND: host.path("stubborn"), GIT_SSH_VARIANT: "simple" });
  expect(host.fails("-I", "localhost:none")).toContain("timed out");
  await until(() => !/^[^Z]/.test(host.exec("ps", ["-o", "stat=", "-p", host.read("pid").trim()]).stdout));
});

test("watch records saves during a stalled fetch, and a signal ends the wait", async () => {
  const stalled = await silentServer();
  const host = deployed({ ".rc": "" });
  host.git("remote", "add", "origin", stalled.url);
  host.env.DOTMGR_TIMEOUT = "1000";
  const watch = started(host, "watch", "-s");
  await until(() => stalled.open.size > 0);
  host.write(".rc", "saved\n");
  await until(() => host.repo.read(".rc") === "saved\n");
  watch.child.kill("SIGTERM");
  expect(await watch.exited).toBe(0);
  await until(() => stalled.open.size === 0);
});
