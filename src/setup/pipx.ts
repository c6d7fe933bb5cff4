import { spawnSync } from "node:child_process";
import { isInstalled } from "../host/programs.ts";
import { Problem } from "../problem.ts";
import { shellWord } from "../text/shell.ts";

/** With these pip installs elsewhere, or the user has overruled the system. */
const OWN_CHOICE = /^(-t|--(target|prefix|root|break-system-packages)(=|$))/;
/** pip's options whose value may be the next word. */
const VALUED =
  /^(-[cfiC]|--(constraint|find-links|(extra-)?index-url|trusted-host|proxy|(client-)?cert|timeout|retries|cache-dir|(no|only)-binary|upgrade-strategy|config-settings))$/;
const NOT_FOR_PIPX = /^(-[re]|--(requirement|editable)(=|$))/;

/** Whether pip would refuse by PEP 668. Only pip knows which Python it runs on, and it checks before it looks for work. */
export function pipIsBarred(pip: string, words: readonly string[]): boolean {
  if (words.some((word) => OWN_CHOICE.test(word))) return false;
  const { stderr } = spawnSync(pip, ["install", "--dry-run", "--no-index"], { encoding: "utf8" });
  return stderr?.includes("externally-managed-environment") ?? false;
}

function normalized(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

interface Listing {
  venvs: Record<string, { metadata: { main_package: { package_or_url: string } } }>;
}

/** Each package by its name, and by what was asked for, such as a version or a file. */
function installedByPipx(): Set<string> {
  try {
    const { venvs }: Listing = JSON.parse(spawnSync("pipx", ["list", "--json"], { encoding: "utf8" }).stdout);
    const names = Object.entries(venvs).flatMap(([name, { metadata }]) => [name, metadata.main_package.package_or_url]);
    return new Set(names.map(normalized));
  } catch {
    // pipx itself passes over what it has.
    return new Set();
  }
}

/** The commands that give each missing package an environment of its own. `words` are those of a pip step. */
export function pipxCommands(words: readonly string[]): string[][] {
  const refuse = (why: string, hint: string): Problem =>
    new Problem(`this Python is externally managed, so pip may not install into it, and ${why}`, {
      hints: [hint, "for a library, install the system's package of it, or activate a virtual environment first"],
    });
  if (!isInstalled("pipx")) throw refuse("pipx is not installed", "for a program, put this step first: package pipx");
  const foreign = words.find((word) => NOT_FOR_PIPX.test(word));
  if (foreign) throw refuse(`pipx can't stand in for ${foreign}`, "for programs, name each one in the step");
  const isOption = (word: string, at: number): boolean => word.startsWith("-") || VALUED.test(words[at - 1] ?? "");
  const options = words.filter(isOption).filter((word) => word !== "--user");
  const passed = options.length > 0 ? [`--pip-args=${options.map(shellWord).join(" ")}`] : [];
  const installed = installedByPipx();
  return words
    .filter((word, at) => !isOption(word, at) && !installed.has(normalized(word)))
    .map((name) => ["pipx", "install", ...passed, name]);
}
