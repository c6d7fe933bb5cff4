import { bareRemote, fleet, fresh, TAGS } from "./fleet.ts";

/** Somebody's plugin, with a clone in which to change it. */
export function plugin(files = { rc: "plugin\n" }) {
  const url = bareRemote();
  const author = fresh({});
  author.git("remote", "add", "origin", url);
  author.git("config", "push.default", "current");
  author.publish({ [TAGS]: null, ...files });
  return { url, author };
}

/** Git takes submodules from a local path only if it is told to. */
export function withLocalSubmodules(host) {
  host.write(".gitconfig", '[protocol "file"]\nallow = always\n');
  return host;
}

export function fleetForSubmodules(files = {}) {
  const hosts = fleet(files);
  for (const host of [hosts.laptop, hosts.server]) withLocalSubmodules(host);
  return hosts;
}
