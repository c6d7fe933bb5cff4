import { readFileSync } from "node:fs";
import { release, userInfo } from "node:os";
import { osName } from "../libraries.ts";

export interface System {
  platform: string;
  arch: string;
  kernel: string;
  osRelease: Record<string, string>;
  /** What `os-name` calls a system that has no os-release, such as "macOS Sonoma". */
  productName: string | undefined;
}

export function detectSystem(): System {
  const { platform, arch } = process;
  const named = platform === "darwin" || platform === "win32";
  const productName = named ? osName().default() : undefined;
  return { platform, arch, kernel: release(), osRelease: named ? {} : readOsRelease(), productName };
}

function readOsRelease(): Record<string, string> {
  for (const path of ["/etc/os-release", "/usr/lib/os-release"]) {
    try {
      return parseOsRelease(readFileSync(path, "utf8"));
    } catch {
      // Either may be missing, and a system with neither just has fewer tags.
    }
  }
  return {};
}

export function parseOsRelease(text: string): Record<string, string> {
  const fields = [...text.matchAll(/^(\w+)=(["']?)(.*)\2[ \t]*$/gm)];
  return Object.fromEntries(fields.map(([, key, , value = ""]) => [key, value.replace(/\\(.)/g, "$1")]));
}

export function systemTags({ platform, arch, kernel, osRelease, productName }: System): string[] {
  const families = { darwin: ["macos", "osx"], win32: ["windows"] }[platform] ?? [platform];
  const version = productName?.replace(/^(macOS|OS X|Windows) ?/, "");
  const names = families.flatMap((family) => (version ? [family, `${family}:${version}`] : [family]));
  if (platform === "linux" && /microsoft/i.test(kernel)) names.push("wsl");

  const { ID, ID_LIKE, VERSION_ID, VERSION_CODENAME } = osRelease;
  if (ID) {
    const versions = [VERSION_ID?.split(".")[0], VERSION_ID, VERSION_CODENAME].filter(Boolean);
    names.push(ID, ...versions.map((each) => `${ID}:${each}`), ...(ID_LIKE?.split(" ").filter(Boolean) ?? []));
  }
  return [...new Set(names.map((name) => `sys:${name.toLowerCase().replaceAll(" ", "-")}`)), `arch:${arch}`];
}

export function userName(env: NodeJS.ProcessEnv): string {
  try {
    return userInfo().username;
  } catch {
    // Containers may run under a user id that has no entry in passwd.
    return env.USER ?? env.LOGNAME ?? "";
  }
}
