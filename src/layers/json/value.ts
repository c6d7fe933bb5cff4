import type { Node, ParseError } from "jsonc-parser";
import { jsonc } from "../../libraries.ts";
import { Problem } from "../../problem.ts";
import { jsonTooDeep } from "../../text/nesting.ts";
import { type Splice, spliced } from "../../text/splice.ts";

/** A JSON value that keeps its numbers and strings as they were spelled. */
export type Value =
  | { kind: "scalar"; raw: string; key: string }
  | { kind: "array"; items: Value[]; multiline: boolean }
  | { kind: "object"; entries: Map<string, Value>; multiline: boolean };

interface Token {
  text: string;
  at: number;
}

/** All tokens but white space. */
export function tokensOf(text: string): Token[] {
  const scanner = jsonc().createScanner(text, false);
  const tokens: Token[] = [];
  for (scanner.scan(); scanner.getTokenLength() > 0; scanner.scan()) {
    const at = scanner.getTokenOffset();
    const token = text.slice(at, scanner.getPosition());
    if (token.trim() !== "") tokens.push({ text: token, at });
  }
  return tokens;
}

export function isComment({ text }: Token): boolean {
  return text.startsWith("//") || text.startsWith("/*");
}

export function hasComments(text: string): boolean {
  return /\/[/*]/.test(text) && tokensOf(text).some(isComment);
}

type Dialect = "strict" | "with comments" | "any commas";

/** The tree, or the problem with its position. */
export function tryTree(text: string, dialect: Dialect): Node | Problem {
  const deep = jsonTooDeep(text);
  if (deep) return deep;
  const errors: ParseError[] = [];
  const tree = jsonc().parseTree(text, errors, {
    disallowComments: dialect === "strict",
    allowTrailingComma: dialect !== "strict",
  });
  const error = errors.find(
    (each) => dialect !== "any commas" || jsonc().printParseErrorCode(each.error) !== "CommaExpected",
  );
  if (tree && !error) return tree;
  const before = text.slice(0, error?.offset ?? 0).split("\n");
  const cause = error
    ? jsonc()
        .printParseErrorCode(error.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase()
    : "value expected";
  return new Problem(`invalid JSON at column ${(before.at(-1) as string).length + 1}: ${cause}`, {
    line: before.length,
  });
}

export function treeOf(text: string, dialect: Dialect): Node {
  const tree = tryTree(text, dialect);
  if (tree instanceof Problem) throw tree;
  return tree;
}

/** What is wrong with a text, if anything. Strict JSON passes at any depth: the engine's parser does not recurse. */
export function faultIn(text: string, dialect: Dialect): Problem | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch {
    const tree = tryTree(text, dialect);
    return tree instanceof Problem ? tree : undefined;
  }
}

export function strictValue(text: string): Value | undefined {
  const tree = tryTree(text, "strict");
  return tree instanceof Problem ? undefined : toValue(tree, text);
}

export function keyOf(property: Node): string {
  return property.children?.[0]?.value;
}

export function toValue(node: Node, text: string): Value {
  const raw = text.slice(node.offset, node.offset + node.length);
  const children = node.children ?? [];
  if (node.type === "array")
    return { kind: "array", items: children.map((child) => toValue(child, text)), multiline: raw.includes("\n") };
  if (node.type === "object") {
    const entries = new Map(
      children.map((property) => [keyOf(property), toValue(property.children?.[1] as Node, text)]),
    );
    return { kind: "object", entries, multiline: raw.includes("\n") };
  }
  // 1.0 is 1, but two long numbers may differ although they round to the same double.
  return { kind: "scalar", raw, key: node.type === "number" && raw.length > 15 ? raw : JSON.stringify(node.value) };
}

const canonicals = new WeakMap<Value, string>();

/** Equal for values that differ only in spelling and in the order of keys. */
export function canonical(value: Value): string {
  if (value.kind === "scalar") return value.key;
  let text = canonicals.get(value);
  text ??=
    value.kind === "array"
      ? `[${value.items.map(canonical)}]`
      : `{${[...value.entries].map(([key, item]) => `${JSON.stringify(key)}:${canonical(item)}`).sort()}}`;
  canonicals.set(value, text);
  return text;
}

export interface Style {
  unit: string;
  ending: string;
}

export function print(value: Value, indent: string, style: Style): string {
  if (value.kind === "scalar") return value.raw;
  const inner = indent + style.unit;
  const parts =
    value.kind === "array"
      ? value.items.map((item) => print(item, inner, style))
      : [...value.entries].map(([key, item]) => `${JSON.stringify(key)}: ${print(item, inner, style)}`);
  const [open, close] = value.kind === "array" ? "[]" : "{}";
  if (parts.length === 0 || !value.multiline) return `${open}${parts.join(", ")}${close}`;
  return `${open}${style.ending}${parts.map((part) => inner + part).join(`,${style.ending}`)}${style.ending}${indent}${close}`;
}

/** `text` with exactly one comma between neighbours. `keepTrailing` leaves those before a closing bracket. */
export function mendCommas(text: string, keepTrailing = false): string {
  const splices: Splice[] = [];
  let valueEnd: number | undefined;
  let commas: Token[] = [];
  for (const token of tokensOf(text)) {
    if (isComment(token)) continue;
    if (token.text === ",") {
      commas.push(token);
      continue;
    }
    const closes = token.text === "}" || token.text === "]";
    const separates = valueEnd !== undefined && !closes && token.text !== ":";
    const kept = separates || (closes && keepTrailing && valueEnd !== undefined) ? 1 : 0;
    for (const { at } of commas.slice(kept)) splices.push({ from: at, to: at + 1, text: "" });
    if (separates && commas.length === 0) splices.push({ from: valueEnd as number, to: valueEnd as number, text: "," });
    valueEnd = /^[{[:]$/.test(token.text) ? undefined : token.at + token.text.length;
    commas = [];
  }
  return spliced(text, splices);
}
