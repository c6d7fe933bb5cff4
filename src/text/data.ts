import { type ParseError, parse as parseJson, printParseErrorCode } from "jsonc-parser";
import { parse as parseToml, TomlError } from "smol-toml";
import { parse as parseYaml, YAMLParseError } from "yaml";
import { Problem } from "../problem.ts";
import { lineAt } from "./lines.ts";

function parsed(text: string, format: string): unknown {
  if (text.trim() === "") return {};
  if (format === "toml" || format === "tml") return parseToml(text);
  if (format !== "json") return parseYaml(text, { merge: true, logLevel: "error" }) ?? {};
  const errors: ParseError[] = [];
  const value = parseJson(text, errors, { allowTrailingComma: true });
  if (errors[0])
    throw new Problem(`invalid JSON: ${printParseErrorCode(errors[0].error)}`, {
      line: lineAt(text, errors[0].offset),
    });
  return value;
}

/** A JSON, YAML or TOML document that is a table at its top. `format` is the file's extension. */
export function parseData(text: string, format: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = parsed(text, format);
  } catch (error) {
    const line =
      error instanceof TomlError ? error.line : error instanceof YAMLParseError ? error.linePos?.[0].line : undefined;
    if (line === undefined || !(error instanceof Error)) throw error;
    throw new Problem((error.message.split("\n")[0] as string).replace(/ at line \d+.*/, ""), { line });
  }
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new Problem("the top of this file must be a table of names and values");
  return value as Record<string, unknown>;
}

export type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** Tables are merged key by key; anything else in `over` wins whole. */
export function overlaid(under: unknown, over: unknown): unknown {
  if (!isTable(under) || !isTable(over)) return over;
  return {
    ...under,
    ...Object.fromEntries(
      Object.entries(over).map(([key, value]) => [
        key,
        overlaid(Object.hasOwn(under, key) ? under[key] : undefined, value),
      ]),
    ),
  };
}

/** What a dotted name leads to. */
export function valueAt(table: Table, name: string): unknown {
  return name
    .split(".")
    .reduce<unknown>((value, key) => (isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined), table);
}
