import { Problem } from "../../problem.ts";
import { headingOf } from "../../text/keyed-lines.ts";
import { escapeRegExp } from "../../text/lines.ts";
import type { Layer } from "../layer.ts";
import { localIniKeys } from "./ini.ts";
import { localJsonKeys } from "./json.ts";
import type { IsLocal, LocalKeys } from "./keys.ts";

function matcher(patterns: readonly string[], flags: string): IsLocal {
  const source = patterns
    .map((pattern) => escapeRegExp(pattern).replaceAll("\\*", ".*").replaceAll("\\?", "."))
    .join("|");
  const expression = new RegExp(`^(?:${source})$`, flags);
  return (key) => expression.test(key);
}

/** Tells INI and its kin from YAML, XML and a JSON list, by the first line that is no comment. */
function startsLikeIni(first: string): boolean {
  const heading = headingOf(first);
  return heading ? !/^\s*["{]/.test(heading.name) : /^\s*(?![<-])[^:]*(?::[^\s=]*)?=/.test(first);
}

/** The `local` attribute. Local keys that the generic file has are defaults: they go out, and never come back. */
export function localLayer(patterns: readonly string[], json: boolean): Layer {
  // Git and configparser take keys in any case.
  const [asJson, asIni] = [localJsonKeys(matcher(patterns, "s")), localIniKeys(matcher(patterns, "si"), patterns)];
  const keysOf = (...texts: string[]): LocalKeys =>
    json || texts.some((text) => /^\s*(\/\/.*\n\s*)*\{/.test(text)) ? asJson : asIni;
  const requireKnownFormat = (text: string): string => {
    const first = /^[ \t]*[^\s#;/].*/m.exec(text.replace(/^\s*\/\*.*?\*\//s, ""))?.[0];
    if (first === undefined || (keysOf(text) === asJson ? /^\s*\{/.test(first) : startsLikeIni(first))) return text;
    throw new Problem("local= works on a JSON object or an INI file, and this is neither");
  };
  return {
    forward: requireKnownFormat,
    back(specific, edited) {
      const keys = keysOf(specific, edited);
      if (keys === asIni) requireKnownFormat(edited);
      keys.requireSeparable(edited, specific);
      return keys.graft(edited, specific);
    },
    reconcile(specific, live) {
      const keys = keysOf(specific, live);
      if (keys.sameOtherwise(specific, live)) return live;
      return specific.trim() === "" && keys === asJson ? specific : keys.graft(specific, live);
    },
  };
}
