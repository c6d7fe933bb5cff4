import { deployed } from "./fleet.ts";

const TEXT = "one\ntwo\nthree\n";

export function untidy() {
  const names = ["clean", "edited", "outdated", "diverged", "conflict", "deleted", "unlinked", "error"];
  const host = deployed(Object.fromEntries(names.map((name) => [name, TEXT])));
  for (const name of ["edited", "diverged", "conflict"]) host.edit(name, "one", "mine");
  for (const name of ["outdated", "diverged"]) host.repo.edit(name, "three", "theirs");
  host.repo.edit("conflict", "one", "theirs");
  host.repo.remove("deleted");
  host.repo.write("new", TEXT);
  host.repo.write("error", "##only\n##end\n");
  host.remove("unlinked");
  return host;
}
