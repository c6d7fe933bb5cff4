/** A name in chezmoi's source, taken apart. */
export interface SourceName {
  name: string;
  has: ReadonlySet<string>;
}

/** The prefixes that each kind of entry may have, in the order that they must come; `a|b` is a choice. */
const ORDERS = {
  folder: ["remove", "external", "exact", "private", "readonly"],
  file: ["encrypted", "private", "readonly", "empty", "executable"],
  create: ["create", "encrypted", "private", "readonly", "empty", "executable"],
  modify: ["modify", "encrypted", "private", "readonly", "executable"],
  remove: ["remove"],
  run: ["run", "once|onchange", "before|after"],
  symlink: ["symlink"],
};

export function parseName(source: string, isFolder: boolean): SourceName {
  const has = new Set<string>();
  let name = source;
  const kind = isFolder
    ? "folder"
    : ((["create", "modify", "remove", "run", "symlink"] as const).find((each) => name.startsWith(`${each}_`)) ??
      "file");
  for (const choices of ORDERS[kind]) {
    const prefix = choices.split("|").find((each) => name.startsWith(`${each}_`));
    if (prefix === undefined) continue;
    has.add(prefix);
    name = name.slice(prefix.length + 1);
  }
  if (name.startsWith("literal_")) name = name.slice("literal_".length);
  else if (kind !== "run") name = name.replace(/^dot_/, ".");
  if (isFolder) return { name, has };

  if (has.has("encrypted")) name = name.replace(/\.(age|asc)$/, "");
  if (name.endsWith(".tmpl")) {
    has.add("template");
    name = name.slice(0, -".tmpl".length);
  }
  return { name: name.replace(/\.literal$/, ""), has };
}

/** The `mode` attribute that the prefixes call for, if git's run bit is not enough. */
export function modeWords({ has }: SourceName, isFolder: boolean): string[] {
  if (!has.has("private") && !has.has("readonly")) return [];
  const mode =
    (isFolder || has.has("executable") ? 0o755 : 0o644) &
    (has.has("private") ? 0o700 : 0o777) &
    (has.has("readonly") ? 0o555 : 0o777);
  return [`mode=${mode.toString(8)}`];
}
