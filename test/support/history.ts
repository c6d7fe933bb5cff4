import { Machine } from "./fleet.ts";

export const lastCommit = (host) => host.git("show", "--name-only", "--format=%s").trim().split("\n").filter(Boolean);
export const midRebase = (host) => host.repo.has(".git/rebase-merge") || host.repo.has(".git/rebase-apply");
export const commits = (host) => Number(host.git("rev-list", "--count", "HEAD"));

export const published = (remote) =>
  new Machine().exec("git", ["-C", remote, "cat-file", "--batch-all-objects", "--batch"]).stdout;
