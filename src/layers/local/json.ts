import { Problem } from "../../problem.ts";
import { patch } from "../json/patch.ts";
import { canonical, isComment, mendCommas, tokensOf, toValue, treeOf, tryTree, type Value } from "../json/value.ts";
import { visibility } from "../strip.ts";
import type { IsLocal, LocalKeys } from "./keys.ts";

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
  const shape = target ?? donor;
  if (shape?.kind !== "object") return target;
  const [own, given] = [entriesOf(target), entriesOf(donor)];
  const entries = new Map<string, Value>();
  for (const key of new Set([...own.keys(), ...given.keys()])) {
    const value = isLocal(prefix + key)
      ? given.get(key)
      : grafted(own.get(key), given.get(key), isLocal, `${prefix}${key}.`);
    if (value) entries.set(key, value);
  }
  if (entries.size === 0 && prefix !== "" && (!target || (own.size > 0 && !donor))) return undefined;
  return { kind: "object", entries, multiline: shape.multiline };
}

/** The values inside lists whose keys a pattern names, with or without the item's position. */
function namedInLists(value: Value | undefined, isLocal: IsLocal, paths = [""], inList = false): [string, string][] {
  if (value?.kind === "array")
    return value.items.flatMap((item, at) =>
      namedInLists(item, isLocal, [paths[0] ?? "", `${paths.at(-1)}${at}.`], true),
    );
  return [...entriesOf(value)].flatMap(([key, inner]) => {
    const names = paths.map((path) => path + key);
    if (names.some(isLocal)) return inList ? [[names[0] as string, canonical(inner)]] : [];
    return namedInLists(
      inner,
      isLocal,
      names.map((name) => `${name}.`),
      inList,
    );
  });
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
    requireSeparable(edited, specific) {
      const stored = new Set(namedInLists(read(specific), isLocal).map(String));
      const [name] = namedInLists(read(edited), isLocal).find((entry) => !stored.has(String(entry))) ?? [];
      if (name !== undefined)
        throw new Problem(`"${name}" lies inside a list, where local= can't keep it out of the repository`, {
          hints: ["name the whole list in local="],
        });
    },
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
