import { spawnSync } from "node:child_process";
import { constants } from "node:os";
import { Problem } from "../problem.ts";
import { KEEP_BYTES, REPOSITORY_VARIABLES } from "./environment.ts";

/** Gives git the terminal, which simple-git can't, and returns its exit status. */
export function gitOnTerminal(repository: string, args: readonly string[]): number {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.includes(name)));
  const { status, signal, error } = spawnSync("git", ["-c", KEEP_BYTES, ...args], {
    cwd: repository,
    env,
    stdio: "inherit",
  });
  if (error) throw new Problem("git could not be started", { hints: ["install git"], cause: error });
  return status ?? 128 + (signal ? constants.signals[signal] : 0);
}
