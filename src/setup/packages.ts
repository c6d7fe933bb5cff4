import { spawnSync } from "node:child_process";
import { isInstalled } from "../host/programs.ts";
import { Problem } from "../problem.ts";
import { pipIsBarred, pipxCommands } from "./pipx.ts";
import { asRoot, type Manager } from "./steps.ts";

interface PackageManager {
  program: string;
  /** Succeeds, with output that matches `installed` if that is given, for a package that is there. */
  query: string[];
  installed?: RegExp;
  install: string[];
  /** A fresh machine has no package lists. */
  refresh?: string[];
  root: boolean;
}

function managers(): Record<Manager, PackageManager> {
  const pip = isInstalled("pip") || !isInstalled("pip3") ? "pip" : "pip3";
  return {
    apt: {
      program: "apt-get",
      query: ["dpkg-query", "--show", "--showformat=${Status}"],
      installed: /ok installed/,
      install: ["apt-get", "install", "-y"],
      refresh: ["apt-get", "update"],
      root: true,
    },
    dnf: { program: "dnf", query: ["rpm", "--query", "--whatprovides"], install: ["dnf", "install", "-y"], root: true },
    pacman: {
      program: "pacman",
      query: ["pacman", "--query"],
      install: ["pacman", "--sync", "--needed", "--noconfirm"],
      root: true,
    },
    apk: { program: "apk", query: ["apk", "info", "-e"], install: ["apk", "add"], root: true },
    brew: { program: "brew", query: ["brew", "list"], install: ["brew", "install"], root: false },
    pip: { program: pip, query: [pip, "show"], install: [pip, "install"], root: false },
  };
}

const SYSTEM_MANAGERS = ["apt", "dnf", "pacman", "apk", "brew"] as const;

interface Installation {
  refresh?: string[] | undefined;
  installs: string[][];
  remark?: string;
}

function byPipx(words: readonly string[]): Installation {
  return { installs: pipxCommands(words), remark: "pip can't install here, so pipx does, for this user alone" };
}

export class Packages {
  private readonly refreshed = new Set<string>();

  /** The commands that install what is missing. Words that start with a dash are the manager's options. */
  commandsFor(wanted: Manager | "system", words: readonly string[], sudo: boolean): Installation {
    const all = managers();
    const manager = (wanted === "system" ? SYSTEM_MANAGERS : [wanted])
      .map((name) => all[name])
      .find(({ program }) => isInstalled(program));
    if (!manager && wanted === "pip" && isInstalled("pipx")) return byPipx(words);
    if (!manager)
      throw new Problem(
        wanted === "system"
          ? `none of ${SYSTEM_MANAGERS.join(", ")} is installed`
          : `${all[wanted].program} is not installed`,
      );
    const {
      query: [program = "", ...query],
      installed,
      install,
      refresh,
      root,
    } = manager;
    const has = (name: string): boolean => {
      const { status, stdout } = spawnSync(program, [...query, name], { encoding: "utf8" });
      return status === 0 && (installed?.test(stdout) ?? true);
    };
    const lacking = words.filter((word) => word.startsWith("-") || !has(word));
    if (lacking.every((word) => word.startsWith("-"))) return { installs: [] };
    if (wanted === "pip" && pipIsBarred(manager.program, words)) return byPipx(lacking);
    const isFirst = this.refreshed.size < this.refreshed.add(manager.program).size;
    return {
      refresh: refresh && isFirst ? asRoot(refresh, root || sudo) : undefined,
      installs: [asRoot([...install, ...lacking], root || sudo)],
    };
  }
}
