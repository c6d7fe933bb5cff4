import { Problem } from "../problem.ts";
import { escapeRegExp } from "../text/lines.ts";
import { localIniKeys } from "./ini.ts";
import { localJsonKeys } from "./json/local.ts";
import type { Layer } from "./layer.ts";
import type { IsLocal, LocalKeys } from "./local-keys.ts";

/** The `local` attribute. Local keys that the generic file has are defaults: they go out, and never come back. */
export function localLayer(patterns: readonly string[], json: boolean): Layer {
  const source = patterns
    .map((pattern) => escapeRegExp(pattern).replaceAll("\\*", ".*").replaceAll("\\?", "."))
    .join("|");
  const expression = new RegExp(`^(?:${source})$`, "s");
  const isLocal: IsLocal = (key) => expression.test(key);
  const [asJson, asIni] = [localJsonKeys(isLocal), localIniKeys(isLocal)];
  const keysOf = (...texts: string[]): LocalKeys =>
    json || texts.some((text) => /^\s*(\/\/.*\n\s*)*\{/.test(text)) ? asJson : asIni;
  return {
    forward(text) {
      const [first = ""] = text.match(/^[ \t]*[^\s#;/].*/m) ?? [];
      const usable =
        first === "" || (keysOf(text) === asJson ? /^\s*\{/.test(first) : /^\s*(\[[^{"]*\]\s*$|[^:]*=)/.test(first));
      if (!usable) throw new Problem("local= works on a JSON object or an INI file, and this is neither");
      return text;
    },
    back: (specific, edited) => keysOf(specific, edited).graft(edited, specific),
    reconcile(specific, live) {
      const keys = keysOf(specific, live);
      if (keys.sameOtherwise(specific, live)) return live;
      return specific.trim() === "" && keys === asJson ? specific : keys.graft(specific, live);
    },
  };
}
