import { spawnSync } from "node:child_process";
import { test } from "vitest";

/** `test`, for tests that need outside programs: skipped with a word if one is missing, but failing in CI. */
export function testWith(...programs) {
  const missing = programs.filter((program) => spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status !== 0);
  if (missing.length === 0) return test;
  const reason = `needs ${missing.join(", ")}`;
  return (name, _body) =>
    test(name, ({ skip }) => {
      if (process.env.CI) throw new Error(reason);
      console.warn(`skipped "${name}": ${reason}`);
      skip(reason);
    });
}

export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 30_000; !condition(); await new Promise((wake) => setTimeout(wake, 25))) {
    if (Date.now() > deadline) throw new Error(`never happened: ${what}`);
  }
}
