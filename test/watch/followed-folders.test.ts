import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { deployed, FILES } from "../support/fleet.ts";
import { until } from "../support/programs.ts";
import { holds, inotifyWatches, preload, watching } from "../support/watching.ts";

const NVIM = ".config/nvim";

function withNvim(count = 6) {
  const files = Array.from({ length: count }, (_, at) => [`${NVIM}/lua/${at}.lua`, `return ${at}\n`]);
  return deployed({ [FILES]: `/${NVIM}/ follow\n`, ...Object.fromEntries(files) });
}

const move = (host, from, to) => renameSync(host.path(from), host.path(to));

test.each(["0", "1"])("watch records new, moved and deleted files and folders, with polling %s", async (polling) => {
  const host = withNvim();
  host.env.CHOKIDAR_USEPOLLING = polling;
  await watching(host);
  const recorded = async (name, text) => {
    await holds(host.repo, `${NVIM}/${name}`, text);
    await until(() => host.isLink(`${NVIM}/${name}`) && host.state.files("lock").length === 0);
  };

  host.write(`${NVIM}/a/b/c/new.lua`, "new\n");
  host.write(`${NVIM}/a/debug.log`, "litter\n");
  await recorded("a/b/c/new.lua", "new\n");
  move(host, `${NVIM}/a/b`, `${NVIM}/moved`);
  await recorded("moved/c/new.lua", "new\n");
  host.write(`${NVIM}/moved/c/next.lua`, "next\n");
  await recorded("moved/c/next.lua", "next\n");
  host.remove(`${NVIM}/moved`);
  await until(() => !host.repo.has(`${NVIM}/moved`));
  host.write(`${NVIM}/moved/c/again.lua`, "again\n");
  await recorded("moved/c/again.lua", "again\n");
  expect([host.repo.has(`${NVIM}/a`), host.repo.files(NVIM).length]).toEqual([false, 7]);
});

test.each(["0", "1"])("watch sees a held folder come back, with polling %s", async (polling) => {
  const host = withNvim();
  host.env.CHOKIDAR_USEPOLLING = polling;
  const watch = await watching(host);
  move(host, NVIM, "away");
  await until(() => watch.output.includes("this folder is gone"));
  host.write("away/new.lua", "new\n");
  move(host, "away", NVIM);
  await holds(host.repo, `${NVIM}/new.lua`, "new\n");
  expect(host.repo.files(NVIM)).toHaveLength(7);
});

test.runIf(process.platform === "linux")("watch takes one watch a folder, and none in litter", async () => {
  const [few, many] = [withNvim(2), withNvim(200)];
  many.write(`${NVIM}/node_modules/a/b/index.js`, "");
  const counts = [];
  for (const host of [few, many]) counts.push(inotifyWatches((await watching(host)).child.pid));
  expect(counts[0]).toBeGreaterThan(0);
  expect(counts[1]).toBe(counts[0]);
});

test.each([
  ["ENOSPC", 6, "max_user_watches"],
  ["EMFILE", 0, "max_user_instances"],
])("after %s, watch explains the limit once and goes on", async (code, allowed, setting) => {
  const host = withNvim();
  preload(
    host,
    `const fs = require("node:fs"), { watch } = fs;
    let left = ${allowed};
    fs.watch = (...args) => {
      if (left-- > 0) return watch(...args);
      throw Object.assign(new Error("limit"), { code: "${code}" });
    };`,
  );
  const watch = await watching(host);
  host.write(`${NVIM}/deep/new.lua`, "new\n");
  await holds(host.repo, `${NVIM}/deep/new.lua`, "new\n");
  expect(watch.output.match(/sysctl fs\.inotify\.\w+/g)).toEqual([`sysctl fs.inotify.${setting}`]);
});
