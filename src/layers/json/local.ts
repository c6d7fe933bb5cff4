import { Problem } from "../../problem.ts";
import type { IsLocal, LocalKeys } from "../local-keys.ts";
import { visibility } from "../strip.ts";
import { patch } from "./patch.ts";
import { canonical, isComment, mendCommas, tokensOf, toValue, treeOf, tryTree, type Value } from "./value.ts";

function entriesOf(value: Value | undefined): Map<string, Value> {
  return value?.kind === "object" ? value.entries : new Map();
}

/** `target` with the local keys of `donor` instead of its own. An object that only local keys fill goes with them. */
function grafted(
  target: Value | undefined,
  donor: Value | undefined,
  isLocal: IsLocal,
  prefix: string,
): Value | undefined {
  if (target ? target.kind !== "object" : donor?.kind !== "object") return target;
  const [own, given] = [entriesOf(target), entriesOf(donor)];
  const entries = new Map<string, Value>();
  for (const key of new Set([...own.keys(), ...given.keys()])) {
    const value = isLocal(prefix + key)
      ? given.get(key)
      : grafted(own.get(key), given.get(key), isLocal, `${prefix}${key}.`);
    if (value) entries.set(key, value);
  }
  if (entries.size === 0 && prefix !== "" && (!target || (own.size > 0 && !donor))) return undefined;
  return {
    kind: "object",
    entries,
    multiline: (target ?? donor)?.kind === "object" && ((target ?? donor) as { multiline: boolean }).multiline,
  };
}

function read(text: string): Value | undefined {
  const tree = tryTree(text, "with comments");
  return tree instanceof Problem ? undefined : toValue(tree, text);
}

export function localJsonKeys(isLocal: IsLocal): LocalKeys {
  const commentsOf = (text: string): string[] =>
    tokensOf(text)
      .filter(isComment)
      .map((token) => token.text.trim());
  return {
    graft(target, donor) {
      const value = toValue(treeOf(target, "with comments"), target);
      const wanted = grafted(value, read(donor), isLocal, "") as Value;
      if (canonical(wanted) === canonical(value)) return target;
      const trailing = [target, donor].every((text) => mendCommas(text) !== text);
      return mendCommas(patch(visibility(target), wanted), trailing);
    },
    sameOtherwise(specific, live) {
      const [shared, own] = [read(specific), read(live)];
      if (!shared || !own || canonical(grafted(own, shared, isLocal, "") as Value) !== canonical(shared)) return false;
      return commentsOf(specific).join("\n") === commentsOf(live).join("\n");
    },
  };
}
