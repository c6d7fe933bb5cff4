import { outline } from "../../blocks/parse.ts";
import { syntaxOf } from "../../blocks/syntax.ts";
import { leaderByName } from "../../placements/section.ts";
import { checksum } from "../../text/checksum.ts";
import { lineAt, splitLines } from "../../text/lines.ts";
import { ALWAYS, both, type Tags, withBlocks } from "./conditions.ts";
import { armTags } from "./lines.ts";
import { escapedText, LiquidWriter, type Surroundings } from "./liquid.ts";
import { isSilent, type Node, parseGoTemplate, Unconvertible } from "./syntax.ts";

interface Converted {
  text: string;
  words: string[];
  reason: string;
}

export interface GoTemplate {
  nodes: Node[];
  /** The attributes that its directives ask for. */
  words: string[];
}

const DIRECTIVE_LINE = /^.*chezmoi:template:(.*)$\n?/gm;
const OPTION_WORDS: Record<string, string> = {
  encoding: "encoding",
  "line-ending": "eol",
  "line-endings": "eol",
  "missing-key": "missing",
};

export function readGoTemplate(source: string): GoTemplate {
  const options = new Map<string, string>();
  // A comment takes each directive's place, so that lines keep their numbers.
  const directives = [...source.matchAll(DIRECTIVE_LINE)];
  for (const [, rest = ""] of directives)
    for (const [, key = "", quoted, bare] of rest.matchAll(/([\w-]+)=(?:"((?:\\.|[^"\\])*)"|(\S+))/g))
      options.set(key, quoted ?? bare ?? "");
  const delimiters = [options.get("left-delimiter") || "{{", options.get("right-delimiter") || "}}"] as const;
  const words = [...options].flatMap(([key, value]) => {
    if (key.endsWith("-delimiter")) return [];
    if (!Object.hasOwn(OPTION_WORDS, key))
      throw new Unconvertible(`the directive ${key} has no counterpart`, {
        line: lineAt(source, directives[0]?.index ?? 0),
      });
    return `${OPTION_WORDS[key]}=${value}`;
  });
  return {
    nodes: parseGoTemplate(
      source.replace(DIRECTIVE_LINE, () => `${delimiters[0]}/*\n*/${delimiters[1]}`),
      delimiters,
    ),
    words,
  };
}

type Condition = Node & { kind: "if" | "with" | "range" };

/** A template cut at its whole-line conditions: `text` pieces are source lines, the others stay Liquid. */
type Piece = { node: Node; raw: string } | { node: Condition; arms: { tags: Tags; pieces: Piece[] }[] };

const OPAQUE = "\u0001";

function piecesOf(body: readonly Node[], booleans: ReadonlySet<string>, inArm: boolean): Piece[] {
  const rawAt = (nodes: readonly Node[], at: number): string => {
    const node = nodes.at(at);
    return node?.kind === "text" ? node.raw : "";
  };
  const opensLine = (text: string): boolean => /\n[ \t]*$/.test(text);
  const closesLine = (text: string): boolean => /^[ \t]*\r?\n/.test(text);
  const tagsOf = (node: Node | undefined, at: number): Tags[] | undefined => {
    if (node?.kind !== "if") return undefined;
    const [before, after] = [rawAt(body, at - 1), rawAt(body, at + 1)];
    const ownsLines =
      (opensLine(before) || (at === 1 && !inArm && before.trim() === "")) &&
      (closesLine(after) || (at === body.length - 2 && !inArm && after.trim() === ""));
    const tags = armTags(node.arms, booleans);
    return ownsLines &&
      node.arms.every((arm) => closesLine(rawAt(arm.body, 0)) && opensLine(rawAt(arm.body, -1))) &&
      !tags.includes(undefined)
      ? (tags as Tags[])
      : undefined;
  };
  const blocks = body.map(tagsOf);

  return body.map((node, at): Piece => {
    const tags = blocks[at];
    if (tags && "arms" in node)
      return {
        node,
        arms: node.arms.map((arm, index) => ({
          tags: tags[index] as Tags,
          pieces: piecesOf(arm.body, booleans, true),
        })),
      };
    if (node.kind !== "text") return { node, raw: OPAQUE };
    // Beside a directive the source's own lines count; beside anything else, what Go prints.
    const [first, last] = [
      blocks[at - 1] !== undefined || (inArm && at === 0),
      blocks[at + 1] !== undefined || (inArm && at === body.length - 1),
    ];
    const blank = node.raw.trim() === "";
    if (blank && !(first && last))
      return {
        node,
        raw: trimmed(node.text, first, last, at),
      };
    let raw = node.raw;
    if (!blank && !first && !node.text.startsWith(raw.charAt(0))) raw = raw.trimStart();
    if (!blank && !last && !node.text.endsWith(raw.at(-1) as string)) raw = raw.trimEnd();
    if (last) raw = raw.replace(/[ \t]*$/, "");
    return { node, raw: first ? raw.replace(/^[ \t]*\r?\n/, "") : raw };
  });
}

const SAMPLES = 200;

/** Whether the blocks give the same lines as Go, blank lines aside, over many ways through the conditions. */
function printsAlike(pieces: readonly Piece[], indentCounts: boolean): boolean {
  const printed = (each: readonly Piece[], sample: number, byGo: boolean): string =>
    each
      .map((piece) => {
        if (!("arms" in piece)) {
          const { node } = piece;
          if (isSilent(node)) return "";
          return byGo && node.kind === "text" ? node.text : piece.raw;
        }
        const choices = piece.arms.length + (piece.node.arms.at(-1)?.pipeline ? 1 : 0);
        const inner = printed(
          piece.arms[(checksum(`${sample} ${piece.node.line} ${sample}`) >>> 8) % choices]?.pieces ?? [],
          sample,
          byGo,
        );
        return byGo ? inner : `\n${inner}\n`;
      })
      .join("");
  const lines = (text: string): string =>
    text
      .split("\n")
      .map((line) => (indentCounts ? line.trimEnd() : line.trim()))
      .filter(Boolean)
      .join("\n");
  return Array.from({ length: SAMPLES }, (_, sample) => sample).every(
    (sample) => lines(printed(pieces, sample, true)) === lines(printed(pieces, sample, false)),
  );
}

function commentLeader(name: string, text: string): string | undefined {
  if (name.endsWith(".json")) return "//";
  const byName = leaderByName(name);
  if (byName !== "#") return byName;
  const hashed =
    /^\s*#/m.test(text) || /(rc|profile|config|aliases|\.(conf|toml|ya?ml|ini|cfg|env|[a-z]*sh|py))$/.test(name);
  // Inside a here-document a comment would be data.
  return hashed && !/<<-?\s*['"]?\w/.test(text) ? "#" : undefined;
}

/** A Go template as blocks where its conditions allow, and as Liquid for the rest. Throws `Unconvertible`. */
export function convertTemplate(
  { nodes, words: asked }: GoTemplate,
  name: string,
  surroundings: Surroundings,
): Converted {
  const writer = new LiquidWriter(surroundings);
  const pieces = piecesOf(nodes, surroundings.booleans, false);
  const flat = (each: readonly Piece[]): Piece[] =>
    each.flatMap((piece) => ("arms" in piece ? piece.arms.flatMap((arm) => flat(arm.pieces)) : piece));
  const plain = flat(pieces)
    .map((piece) => ("raw" in piece ? piece.raw : ""))
    .join("");
  const asBlocks =
    pieces.some((piece) => "arms" in piece) &&
    outline(plain) === undefined &&
    printsAlike(pieces, /(\.(ya?ml|py|nim)|Makefile)$/.test(name));
  const computes = (asBlocks ? flat(pieces).map(({ node }) => node) : nodes).some(
    ({ kind }) => kind !== "text" && kind !== "comment",
  );
  // chezmoi deploys nothing for a template that prints nothing, and only a stripped template does the same.
  const mayVanish =
    asBlocks &&
    pieces.every((piece) => "arms" in piece || "arms" in piece.node || isSilent(piece.node) || piece.raw.trim() === "");
  const isTemplate = computes || mayVanish;
  const words = [
    ...(isTemplate ? ["template"] : []),
    ...asked.filter((word) => isTemplate || !word.startsWith("missing=")),
  ];

  if (!asBlocks) {
    const text = isTemplate
      ? writer.nodes(nodes)
      : nodes.map((node) => (node.kind === "text" ? node.text : "")).join("");
    // Lines that only look like directives must stay text.
    const shield = outline(text) === undefined ? [] : ["comment=NONE"];
    return {
      text,
      words: [...words, ...shield],
      reason: isTemplate ? "as a Liquid template" : "which needs no template",
    };
  }

  const lines: { text: string; tags: Tags }[] = [];
  const emit = (each: readonly Piece[], tags: Tags): void => {
    let text = "";
    const flush = (): void => {
      for (const line of splitLines(text)) lines.push({ text: line.replace(/\n$/, ""), tags });
      text = "";
    };
    for (const piece of each) {
      if (!("arms" in piece) && piece.node.kind !== "text") text += writer.nodes([piece.node]);
      else if (!("arms" in piece)) text += isTemplate ? escapedText(piece.raw) : piece.raw;
      else {
        flush();
        for (const arm of piece.arms) {
          const inner = both(tags, arm.tags);
          if (!inner) throw new Unconvertible("these conditions nest too deeply", { line: piece.node.line });
          writer.scoped(() => emit(arm.pieces, inner));
        }
      }
    }
    flush();
  };
  emit(pieces, ALWAYS);

  const leader = commentLeader(name, plain);
  const { prefix, suffix } = syntaxOf(leader ?? "#");
  const ending = plain.includes("\r\n") ? "\r" : "";
  const text = withBlocks(lines, prefix, suffix + ending)
    .map((line) => `${line}\n`)
    .join("");
  const named = outline(text)?.syntax.leader === (leader ?? "#") ? [] : [`comment=${leader ?? "#"}`];
  return {
    text,
    words: [...words, ...named, ...(leader === undefined || mayVanish ? ["strip"] : [])],
    reason: `with tag blocks${computes ? " and Liquid" : ""}`,
  };
}

/** Text without the rest of the line that a tag has to itself. */
function trimmed(text: string, first: boolean, last: boolean, at: number): string {
  if (first) return text.replace(/^[ \t]*\r?\n/, "");
  if (!last) return text;
  return text.replace(/[ \t]*$/, "") || (at > 0 ? "\n" : "");
}
