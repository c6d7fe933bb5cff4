import { deployed } from "./fleet.ts";

export const BASE = "one\ntwo\nthree\n";
export const [THEIRS, MINE, BOTH, CLASH] = [
  "ONE\ntwo\nthree\n",
  "one\ntwo\nTHREE\n",
  "ONE\ntwo\nTHREE\n",
  "uno\ntwo\nthree\n",
];

export function situation(generic, live) {
  const host = deployed({ ".rc": BASE, ".other": "o\n" });
  if (generic === null) host.repo.remove(".rc");
  else if (generic !== BASE) host.repo.write(".rc", generic);
  if (live !== BASE) host.write(".rc", live);
  return host;
}
export const both = (host) => [host.repo, host].map((folder) => (folder.has(".rc") ? folder.read(".rc") : null));
