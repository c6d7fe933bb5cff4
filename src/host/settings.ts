import { Problem } from "../problem.ts";
import { didYouMean } from "../text/nearest.ts";
import type { IniEntry } from "./ini.ts";

export interface Settings {
  commit?: boolean;
  push?: boolean;
  editor?: string;
  mergetool?: string;
  vars: Map<string, IniEntry>;
}

const SWITCHES = ["commit", "push"] as const;
const TEXTS = ["editor", "mergetool"] as const;

/** Later entries win, so local.ini's go last. */
export function settingsFrom(entries: readonly IniEntry[], warn: (problem: Problem) => void): Settings {
  const settings: Settings = { vars: new Map() };
  for (const entry of entries) {
    const { section, value, file, line } = entry;
    const key = (section === "" ? entry.key : `${section}.${entry.key}`).toLowerCase();
    const [asSwitch, asText] = [SWITCHES.find((name) => name === key), TEXTS.find((name) => name === key)];
    if (section === "vars") settings.vars.set(entry.key, entry);
    else if (asText) settings[asText] = value;
    else if (asSwitch) {
      const word = /^(?:(true|yes|on|1)|false|no|off|0)\s*(?:[#;].*)?$/i.exec(value);
      if (word) settings[asSwitch] = word[1] !== undefined;
      else warn(new Problem(`${key} must be true or false, so "${value}" is ignored`, { file, line }));
    } else {
      const known = [...SWITCHES, ...TEXTS];
      const misplaced = known.some((name) => name === entry.key);
      const hints = misplaced ? ["move it above the first [section]"] : didYouMean(key, known);
      warn(new Problem(`unknown setting "${key}"`, { file, line, hints }));
    }
  }
  return settings;
}

export function namesProgram({ section, key }: IniEntry): boolean {
  return section === "" && TEXTS.some((name) => name === key.toLowerCase());
}
