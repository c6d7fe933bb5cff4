import { readdirSync, readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { Folder, scratch } from "./fleet.ts";
import { until } from "./programs.ts";

export async function watching(host, ...flags) {
  const watch = host.start("watch", ...flags);
  onTestFinished(async () => {
    watch.child.kill("SIGTERM");
    await watch.exited;
  });
  await until(() => watch.output.includes("watching for changes"));
  return watch;
}

export const holds = (folder, name, text) =>
  until(() => {
    try {
      return folder.read(name) === text;
    } catch {
      return false;
    }
  }, `${name} holds ${text}`);

/** Puts a shell script in a program's place. Returns what gives the arguments of its calls so far. */
export function standIn(host, program, script = "") {
  const tools = new Folder(scratch());
  tools.write("calls", "");
  tools.write(program, `#!/bin/sh\ncd "${tools.root}"\nprintf '%s\\0' "$@" END >> calls\n${script}\n`, 0o755);
  host.env.PATH = `${tools.root}:${host.env.PATH}`;
  return () =>
    tools
      .read("calls")
      .split("\0END\0")
      .slice(0, -1)
      .map((call) => call.split("\0"));
}

/** Runs `code` at the start of every dotmgr of this host. */
export function preload(host, code) {
  const folder = new Folder(scratch());
  folder.write("preload.cjs", code);
  host.env.NODE_OPTIONS += ` --require "${folder.path("preload.cjs")}"`;
}

export const onMacOS = (host) => preload(host, 'Object.defineProperty(process, "platform", { value: "darwin" });');

export function inotifyWatches(pid) {
  const infos = readdirSync(`/proc/${pid}/fdinfo`).map((fd) => {
    try {
      return readFileSync(`/proc/${pid}/fdinfo/${fd}`, "utf8");
    } catch {
      return "";
    }
  });
  return infos.join("").match(/^inotify /gm)?.length ?? 0;
}
