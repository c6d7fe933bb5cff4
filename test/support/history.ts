export const lastCommit = (host) => host.git("show", "--name-only", "--format=%s").trim().split("\n").filter(Boolean);
export const midRebase = (host) => host.repo.has(".git/rebase-merge") || host.repo.has(".git/rebase-apply");
