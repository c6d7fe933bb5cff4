import { expect } from "vitest";
import { FILES, fleet } from "./fleet.ts";

export const BLOCKS = "-- init\nshared = 1\n----only gui\nfont = 14\n----else\nfont = 10\n----end\nlast = true\n";
export const text = (name) => Array.from({ length: 6 }, (_, at) => `${name} line ${at} of ${name}\n`).join("");

/** Two hosts that follow ~/nvim, which has one file with blocks and four without. */
export function following(files = {}, rules = "") {
  const plain = ["a", "b", "lua/c", "lua/d"].map((name) => [`nvim/${name}`, text(name)]);
  return fleet({ [FILES]: `/nvim/ follow\n${rules}`, "nvim/init": BLOCKS, ...Object.fromEntries(plain), ...files });
}

export function shell(host, script) {
  const { status, stderr } = host.exec("sh", ["-ec", script]);
  expect([status, status === 0 ? "" : stderr]).toEqual([0, ""]);
}

/** Runs the command that a message gives after these words. */
export function obey(host, message, words) {
  shell(host, new RegExp(`${words}: (dotmgr .*)`).exec(message)[1]);
}

export function syncBoth(from, to) {
  from.run("sync");
  to.run("sync");
}

export function states(host) {
  const { files } = JSON.parse(host.run("status", "--json").stdout);
  return Object.fromEntries(files.flatMap(({ path, state }) => (state === "clean" ? [] : [[path, state]])));
}

export const remoteHead = (host) => host.git("ls-remote", "origin", "main");
