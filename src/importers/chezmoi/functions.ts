import { Unconvertible } from "./syntax.ts";

/** A Liquid expression. */
export interface Liquid {
  text: string;
  /** Needs parentheses to be an operand. */
  compound?: "filters" | "operators";
  /** Is true or false, never another value. */
  boolean?: boolean;
  /** Its value, if it is a string literal. */
  literal?: string;
}

export const operand = ({ text, compound }: Liquid): string => (compound ? `(${text})` : text);

export function quoted(value: string): Liquid {
  if (/%\}|\\u/.test(JSON.stringify(value))) throw new Unconvertible("this string can't be written in Liquid");
  return { text: JSON.stringify(value), literal: value };
}

export function piped(input: Liquid, filter: string, ...args: Liquid[]): Liquid {
  const start = input.compound === "filters" ? input.text : operand(input);
  return {
    text: `${start} | ${filter}${args.length > 0 ? `: ${args.map(operand).join(", ")}` : ""}`,
    compound: "filters",
  };
}

export function compared(a: Liquid, operator: string, b: Liquid): Liquid {
  return { text: `${operand(a)} ${operator} ${operand(b)}`, compound: "operators", boolean: true };
}

/** In Go, 0 and what is empty are false too. */
export const truthOf = (value: Liquid): Liquid =>
  value.boolean ? value : { ...piped(value, "present"), boolean: true };

/** Not with Liquid's `not`, which liquidjs gets wrong at the start of a parenthesis. */
export const denied = (value: Liquid): Liquid => compared(truthOf(value), "==", { text: "false" });

export function joined(values: readonly Liquid[], operator: "and" | "or"): Liquid {
  return values.length === 1
    ? (values[0] as Liquid)
    : { text: values.map(operand).join(` ${operator} `), compound: "operators", boolean: true };
}

const appended = (parts: readonly Liquid[]): Liquid =>
  parts
    .filter(({ literal }) => literal !== "")
    .reduce((all, part, at) => (at === 0 ? part : piped(all, "append", part)), quoted(""));
const isTrue = (value: Liquid): Liquid => ({ ...value, boolean: true });

function printf([format, ...values]: Liquid[]): Liquid {
  const parts = format?.literal?.split(/(%.)/s).map((part, at) => {
    if (at % 2 === 0 || part === "%%") return quoted(at % 2 === 0 ? part : "%");
    const value = /^%[sdvq]$/.test(part) ? values.shift() : undefined;
    if (!value) throw new Unconvertible(`printf's ${part} has no counterpart`);
    return part === "%q" ? piped(value, "quote") : value;
  });
  if (!parts || values.length > 0) throw new Unconvertible("printf needs a literal format that uses all its values");
  return appended(parts);
}

/** Filters that take Go's last argument as their input, and the others in the same order. */
const ON_LAST: Record<string, [filter: string, others: number]> = {
  upper: ["upcase", 0],
  lower: ["downcase", 0],
  trim: ["strip", 0],
  quote: ["quote", 0],
  len: ["size", 0],
  first: ["first", 0],
  last: ["last", 0],
  uniq: ["uniq", 0],
  sortAlpha: ["sort", 0],
  reverse: ["reverse", 0],
  compact: ["compact", 0],
  b64enc: ["base64_encode", 0],
  b64dec: ["base64_decode", 0],
  sha256sum: ["sha256", 0],
  toJson: ["to_json", 0],
  fromJson: ["from_json", 0],
  fromYaml: ["from_yaml", 0],
  fromToml: ["from_toml", 0],
  shellQuote: ["shell_quote", 0],
  lookPath: ["look_path", 0],
  replace: ["replace", 2],
  join: ["join", 1],
  splitList: ["split", 1],
  default: ["default", 1],
  indent: ["indent", 1],
  trimPrefix: ["trim_prefix", 1],
  trimSuffix: ["trim_suffix", 1],
};

/** Filters that take Go's first argument as their input. */
const ON_FIRST: Record<string, [filter: string, least: number, most: number]> = {
  append: ["push", 2, 2],
  mustAppend: ["push", 2, 2],
  prepend: ["unshift", 2, 2],
  sub: ["minus", 2, 2],
  mod: ["modulo", 2, 2],
  output: ["output_raw", 1, 99],
  pass: ["pass", 1, 1],
  passFields: ["pass_json", 1, 1],
  gopass: ["gopass", 1, 1],
  keepassxc: ["keepassxc_json", 1, 1],
  keepassxcAttribute: ["keepassxc", 2, 2],
  keyring: ["keyring", 2, 2],
  onepasswordRead: ["onepassword", 1, 1],
  onepassword: ["onepassword_json", 1, 2],
  lastpassRaw: ["lastpass_json", 1, 1],
  lastpass: ["lastpass_json", 1, 1],
  vault: ["vault_json", 1, 1],
};

const COMPARISONS: Record<string, string> = { ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=" };

/** Go's and chezmoi's functions in Liquid. `asCondition` says that only the result's truth counts. */
export function called(name: string, args: Liquid[], asCondition: boolean): Liquid {
  const [first = quoted(""), second = quoted(""), third = quoted("")] = args;
  const [last, exactly] = [args.at(-1) ?? first, (count: number): boolean => args.length === count];
  const onLast = Object.hasOwn(ON_LAST, name) ? ON_LAST[name] : undefined;
  if (onLast && exactly(onLast[1] + 1)) return piped(last, onLast[0], ...args.slice(0, -1));
  const onFirst = Object.hasOwn(ON_FIRST, name) ? ON_FIRST[name] : undefined;
  if (onFirst && args.length >= onFirst[1] && args.length <= onFirst[2])
    return piped(first, onFirst[0], ...args.slice(1));
  if (Object.hasOwn(COMPARISONS, name) && exactly(2)) return compared(first, COMPARISONS[name] as string, second);

  const cases: Record<string, () => Liquid | false> = {
    eq: () =>
      args.length > 1 &&
      joined(
        args.slice(1).map((value) => compared(first, "==", value)),
        "or",
      ),
    not: () => exactly(1) && denied(first),
    empty: () => exactly(1) && denied(first),
    // In Go these give one of their operands, not a truth value.
    and: () =>
      args.length > 0 && (asCondition || args.every(({ boolean }) => boolean)) && joined(args.map(truthOf), "and"),
    or: () =>
      args.length > 0 &&
      (asCondition || args.every(({ boolean }) => boolean)
        ? joined(args.map(truthOf), "or")
        : args.reduce((all, value) => piped(all, "default", value))),
    contains: () => exactly(2) && compared(second, "contains", first),
    has: () => exactly(2) && compared(second, "contains", first),
    hasKey: () => exactly(2) && compared(piped(first, "get", second), "!=", { text: "nil" }),
    hasPrefix: () => exactly(2) && compared(piped(second, "trim_prefix", first), "!=", second),
    hasSuffix: () => exactly(2) && compared(piped(second, "trim_suffix", first), "!=", second),
    stat: () => exactly(1) && asCondition && isTrue(piped(first, "exists")),
    regexMatch: () => exactly(2) && isTrue(piped(second, "regex_match", first)),
    regexReplaceAll: () =>
      exactly(3) &&
      third.literal !== undefined &&
      piped(second, "regex_replace", first, quoted(third.literal.replace(/\$\{(\d)\}/g, "$$$1"))),
    env: () => exactly(1) && piped({ text: `env[${operand(first)}]` }, "default", quoted("")),
    printf: () => printf([...args]),
    print: () =>
      args.every((each, at) => at === 0 || each.literal !== undefined || args[at - 1]?.literal !== undefined) &&
      appended(args),
    squote: () => exactly(1) && appended([quoted("'"), first, quoted("'")]),
    toString: () => exactly(1) && piped(first, "append", quoted("")),
    toStrings: () => exactly(1) && first,
    joinPath: () => args.length > 0 && piped(first, "join_path", ...args.slice(1)),
    list: () => args.reduce((all, value) => piped(all, "push", value), piped(quoted("[]"), "from_json")),
    concat: () => args.length > 0 && args.reduce((all, value) => piped(all, "concat", value)),
    add: () => args.length > 0 && args.reduce((all, value) => piped(all, "plus", value)),
    mul: () => args.length > 0 && args.reduce((all, value) => piped(all, "times", value)),
    index: () => args.length > 1 && piped(first, "get", ...args.slice(1)),
    nindent: () => exactly(2) && piped(piped(second, "indent", first), "prepend", quoted("\n")),
    toPrettyJson: () => exactly(1) && piped(piped(first, "to_json", { text: "2" }), "append", quoted("\n")),
    toYaml: () => exactly(1) && piped(piped(first, "to_yaml"), "append", quoted("\n")),
    toToml: () => exactly(1) && piped(piped(first, "to_toml"), "append", quoted("\n")),
    passRaw: () => exactly(1) && piped(piped(first, "pass_raw"), "append", quoted("\n")),
    bitwarden: () => exactly(2) && first.literal === "item" && piped(second, "bitwarden_json"),
  };
  const result = Object.hasOwn(cases, name) && cases[name]?.();
  if (!result)
    throw new Unconvertible(
      `${name}${Object.hasOwn(cases, name) || onLast || onFirst ? ", used this way," : ""} has no counterpart`,
    );
  return result;
}
