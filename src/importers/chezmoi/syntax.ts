import { NESTING_LIMIT } from "../../layers/template/limits.ts";
import { Problem } from "../../problem.ts";

/** What has no faithful form in dotmgr. */
export class Unconvertible extends Problem {}

type Operand =
  | { kind: "string"; value: string }
  | { kind: "literal"; text: string }
  | { kind: "function"; name: string }
  /** `root` is "" for the dot, "$" for the top, or a variable. */
  | { kind: "field"; root: string; path: string[] }
  | { kind: "group"; pipeline: Pipeline; path: string[] };

export interface Pipeline {
  declares: string[];
  /** `=` rather than `:=`. */
  assigns: boolean;
  commands: Operand[][];
}

export interface Arm {
  /** Undefined for the last `else`. */
  pipeline: Pipeline | undefined;
  body: Node[];
  line: number;
}

/** Of a text, `text` is what Go prints; `raw` still has the white space that a neighbour's dash trims. */
export type Node = { line: number } & (
  | { kind: "text"; text: string; raw: string }
  | { kind: "comment" | "break" | "continue" }
  | { kind: "action"; pipeline: Pipeline }
  | { kind: "template"; name: string; pipeline: Pipeline | undefined }
  | { kind: "if" | "with" | "range"; arms: Arm[] }
);

/** A comment or a declaration, which prints nothing. */
export function isSilent(node: Node): boolean {
  return node.kind === "comment" || (node.kind === "action" && node.pipeline.declares.length > 0);
}

const TOKEN = /\s*(?:("(?:\\.|[^"\\\n])*"|`[^`]*`)|(:=|[=|(),])|([^\s"`=|(),:]+))/y;

type Item = { line: number } & ({ text: string; raw: string } | { tokens: string[] | undefined });

function lex(source: string, [left, right]: readonly [string, string]): Item[] {
  const items: Item[] = [];
  let [at, line, trimNext] = [0, 1, false];
  const advance = (to: number): void => {
    line += source.slice(at, to).split("\n").length - 1;
    at = to;
  };
  for (;;) {
    const open = source.indexOf(left, at);
    const raw = source.slice(at, open < 0 ? undefined : open);
    const trimsBefore = open >= 0 && /^-\s/.test(source.slice(open + left.length, open + left.length + 2));
    const started: string = trimNext ? raw.replace(/^[ \t\r\n]+/, "") : raw;
    items.push({ line, raw, text: trimsBefore ? started.replace(/[ \t\r\n]+$/, "") : started });
    if (open < 0) return items;
    advance(open);

    let end = open + left.length + (trimsBefore ? 1 : 0);
    const comment = /\s*\/\*.*?\*\//sy;
    comment.lastIndex = end;
    const tokens: string[] | undefined = comment.test(source) ? undefined : [];
    if (!tokens) end = comment.lastIndex;
    for (;;) {
      const space = /^\s*/.exec(source.slice(end, end + 200))?.[0].length ?? 0;
      trimNext = space > 0 && source.startsWith(`-${right}`, end + space);
      if (trimNext || source.startsWith(right, end + space)) {
        end += space + right.length + (trimNext ? 1 : 0);
        break;
      }
      TOKEN.lastIndex = end;
      const match = TOKEN.exec(source);
      if (!match || !tokens) throw new Unconvertible("this action is never closed", { line });
      // A word stops at the closing delimiter; one that touches a parenthesis is a field of that group.
      const word = match[3]?.split(right)[0];
      tokens.push(
        word?.startsWith(".") && source[end - 1] === ")" && space === 0
          ? `)${word}`
          : (word ?? match[1] ?? (match[2] as string)),
      );
      end = TOKEN.lastIndex - (match[3]?.length ?? 0) + (word?.length ?? 0);
    }
    items.push({ line, tokens });
    advance(end);
  }
}

function stringOf(token: string, line: number): string {
  if (token.startsWith("`")) return token.slice(1, -1);
  try {
    return JSON.parse(token.replaceAll("\t", "\\t"));
  } catch {
    throw new Unconvertible(`the string ${token} has an escape of Go's own`, { line });
  }
}

function requireShallow(depth: number, line: number): void {
  if (depth > NESTING_LIMIT)
    throw new Unconvertible(`this nests more than ${NESTING_LIMIT} deep, which is a template's limit`, { line });
}

function parsePipeline(tokens: string[], line: number, depth = 0): Pipeline {
  requireShallow(depth, line);
  const nested = depth > 0;
  const operator = tokens.findIndex((token) => token === ":=" || token === "=");
  const declaring = !nested && operator > 0 && tokens.slice(0, operator).every((token) => /^[$,]/.test(token));
  const head = declaring ? tokens.splice(0, operator + 1) : [];
  const commands: Operand[][] = [[]];
  for (let token = tokens.shift(); token !== ")" || !nested; token = tokens.shift()) {
    const command = commands.at(-1) as Operand[];
    if (token === undefined && !nested) break;
    if (token === undefined || /^([),=]|:=)/.test(token))
      throw new Unconvertible("this action can't be read", { line });
    if (token === "|") commands.push([]);
    else if (token === "(")
      command.push({
        kind: "group",
        pipeline: parsePipeline(tokens, line, depth + 1),
        path: tokens[0]?.startsWith(").") ? (tokens.shift() as string).split(".").slice(1) : [],
      });
    else if (/^["`]/.test(token)) command.push({ kind: "string", value: stringOf(token, line) });
    else if (/^(-?(0|[1-9]\d*)(\.\d+)?|true|false|nil)$/.test(token)) command.push({ kind: "literal", text: token });
    else if (/^[.$]/.test(token))
      command.push({
        kind: "field",
        root: token.split(".")[0] as string,
        path: token.split(".").slice(1).filter(Boolean),
      });
    else command.push({ kind: "function", name: token });
  }
  if (commands.some((command) => command.length === 0)) throw new Unconvertible("this action lacks a value", { line });
  return { declares: head.filter((token) => token.startsWith("$")), assigns: head.at(-1) === "=", commands };
}

/** Reads Go's text/template language. */
export function parseGoTemplate(source: string, delimiters: readonly [string, string] = ["{{", "}}"]): Node[] {
  const top: Node[] = [];
  const open: (Node & { arms: Arm[] })[] = [];
  for (const item of lex(source, delimiters)) {
    const { line } = item;
    const body = open.at(-1)?.arms.at(-1)?.body ?? top;
    if ("text" in item) {
      body.push({ kind: "text", ...item });
      continue;
    }
    const [keyword, ...rest] = item.tokens ?? [];
    if (!item.tokens) body.push({ kind: "comment", line });
    else if (keyword === "if" || keyword === "with" || keyword === "range") {
      const node: (typeof open)[number] = {
        kind: keyword,
        line,
        arms: [{ pipeline: parsePipeline(rest, line), body: [], line }],
      };
      body.push(node);
      requireShallow(open.push(node), line);
    } else if (keyword === "else" || keyword === "end") {
      const node = keyword === "end" ? open.pop() : open.at(-1);
      if (!node || (rest.length > 0 && (rest[0] !== "if" || node.kind !== "if")))
        throw new Unconvertible(`this ${keyword} has no counterpart`, { line });
      if (keyword === "else")
        node.arms.push({ pipeline: rest.length > 0 ? parsePipeline(rest.slice(1), line) : undefined, body: [], line });
    } else if (keyword === "break" || keyword === "continue") body.push({ kind: keyword, line });
    else if (keyword === "define" || keyword === "block")
      throw new Unconvertible(`${keyword} has no counterpart; move its text to .chezmoitemplates`, { line });
    else if (keyword === "template")
      body.push({
        kind: "template",
        line,
        name: stringOf(rest[0] ?? "", line),
        pipeline: rest.length > 1 ? parsePipeline(rest.slice(1), line) : undefined,
      });
    else body.push({ kind: "action", line, pipeline: parsePipeline(item.tokens, line) });
  }
  if (open[0]) throw new Unconvertible(`this ${open[0].kind} has no end`, { line: open[0].line });
  return top;
}

/** A function with its arguments, the piped value last; or a plain value. */
export type Expression =
  | Exclude<Operand, { kind: "function" | "group" }>
  | { kind: "call"; name: string; args: Expression[] }
  | { kind: "member"; of: Expression; path: string[] };

export function expressionOf({ commands }: Pipeline): Expression {
  const operand = (each: Operand): Expression => {
    if (each.kind === "function") return { kind: "call", name: each.name, args: [] };
    if (each.kind !== "group") return each;
    return each.path.length > 0
      ? { kind: "member", of: expressionOf(each.pipeline), path: each.path }
      : expressionOf(each.pipeline);
  };
  let piped: Expression[] = [];
  for (const [first, ...args] of commands as [Operand, ...Operand[]][]) {
    if (first.kind !== "function" && args.length + piped.length > 0)
      throw new Unconvertible("calling a method has no counterpart");
    piped = [
      first.kind === "function"
        ? { kind: "call", name: first.name, args: [...args.map(operand), ...piped] }
        : operand(first),
    ];
  }
  return piped[0] as Expression;
}
