import { Problem } from "../problem.ts";
import { bodyOf, splitLines } from "../text/lines.ts";
import { type Audience, type Condition, holds, parseCondition } from "./condition.ts";
import { findHeader, type Header, mayHaveHeader } from "./header.ts";
import { type Directive, type Syntax, syntaxOf, USUAL_SYNTAXES } from "./syntax.ts";

/** One `only`, `not` or `else` with its lines. Positions count from 0. */
export interface Branch {
  keyword: "only" | "not" | "else";
  condition: Condition;
  /** The directive's own line. */
  at: number;
  /** The line of the next directive, or the end of the file. */
  until: number;
}

/** The branches up to one `end`. */
export interface Block {
  branches: Branch[];
  closed: boolean;
}

export interface Outline {
  lines: string[];
  syntax: Syntax;
  header?: Header | undefined;
  blocks: Block[];
  /** The line of a block that has no `end`, whether it counts as a block or as text. */
  unclosedAt: number | undefined;
  warnings: Problem[];
}

type Placed = Directive & { at: number };

const MAY_HOLD_DIRECTIVE = /(?:##|""|\/\/\/\/|----|;;|%%|!!)(?:only|not|else|end)/;
const LONGEST_LEADER = 32;

/** The blocks of a text, or undefined if it has no directive. `leader` is the `comment` attribute. */
export function outline(text: string, leader?: string): Outline | undefined {
  const headed = mayHaveHeader(text) ? splitLines(text) : undefined;
  const header = headed && findHeader(headed);
  const named = leader ?? header?.leader;
  const firstWord = named ?? /^[ \t]*(\S+)/.exec(text.slice(0, 256))?.[1] ?? "";
  const declared =
    named !== undefined ||
    (firstWord !== "" && firstWord.length <= LONGEST_LEADER && text.includes(firstWord + firstWord));
  if (!declared && !MAY_HOLD_DIRECTIVE.test(text)) return undefined;

  const lines = headed ?? splitLines(text);
  if (declared) {
    const syntax = syntaxOf(firstWord);
    const directives = directivesIn(lines, syntax).filter(({ at }) => at >= (header?.to ?? 0));
    if (directives.length > 0 || header) return { ...assemble(lines, syntax, directives, "runs to the end"), header };
    if (named !== undefined) return undefined;
  }

  let unclosed: [Syntax, Placed[]] | undefined;
  for (const syntax of USUAL_SYNTAXES) {
    if (!text.includes(syntax.prefix)) continue;
    const directives = directivesIn(lines, syntax);
    const opening = directives.findIndex(({ keyword }) => keyword === "only" || keyword === "not");
    if (opening >= 0 && directives.findLastIndex(({ keyword }) => keyword === "end") > opening) {
      return assemble(lines, syntax, directives, "is text");
    }
    if (directives.length > 0 && (!unclosed || opening >= 0)) unclosed = [syntax, directives];
  }
  return unclosed && assemble(lines, ...unclosed, "is text");
}

function directivesIn(lines: readonly string[], syntax: Syntax): Placed[] {
  const found: Placed[] = [];
  lines.forEach((line, at) => {
    const directive = line.includes(syntax.prefix) ? syntax.directive(bodyOf(line)) : undefined;
    if (directive) found.push({ ...directive, at });
  });
  return found;
}

function assemble(lines: string[], syntax: Syntax, all: Placed[], unclosed: "runs to the end" | "is text"): Outline {
  const blocks: Block[] = [];
  const warnings: Problem[] = [];
  const warn = (at: number, message: string, hint: string): void => {
    warnings.push(new Problem(message, { line: at + 1, hints: [hint] }));
  };
  const { prefix } = syntax;
  const lastEnd = all.findLastIndex(({ keyword }) => keyword === "end");
  let open: Block | undefined;

  (unclosed === "is text" ? all.slice(0, lastEnd + 1) : all).forEach(({ keyword, rest, at }, index) => {
    if (!open && (keyword === "end" || keyword === "else")) {
      warn(at, `stray ${prefix}${keyword}: no block is open`, `remove it, or open a block with ${prefix}only`);
    }
    if (keyword === "end") {
      if (open) open.closed = true;
      open = undefined;
      return;
    }
    if (keyword === "else" && rest !== "" && !syntax.isComment(rest)) {
      warn(at, `${prefix}else takes no tags, so "${rest}" has no effect`, `use ${prefix}only for another condition`);
    }
    if (!open) {
      open = { branches: [], closed: false };
      blocks.push(open);
    }
    const condition = keyword === "else" ? [] : parseCondition(rest, at + 1);
    open.branches.push({ keyword, condition, at, until: all[index + 1]?.at ?? lines.length });
  });

  const foreign =
    syntax.suffix === ""
      ? -1
      : lines.findIndex((line) => !line.includes(prefix) && /^\s*(\/\*|<!--)##(only|not)\s/.test(line));
  if (foreign >= 0)
    warn(
      foreign,
      `this is ordinary text, since the file's directives start with ${prefix}`,
      "use one kind of comment for all its blocks",
    );

  const unclosedAt = all[lastEnd + 1]?.at;
  if (unclosedAt !== undefined) {
    const effect = unclosed === "is text" ? "is treated as ordinary text" : "runs to the end of the file";
    warn(unclosedAt, `this block has no ${prefix}end, so it ${effect}`, `close it with ${prefix}end`);
  }
  return { lines, syntax, blocks, unclosedAt, warnings };
}

export interface JudgedBranch extends Branch {
  active: boolean;
  closed: boolean;
}

export function judge(blocks: readonly Block[], audience: Audience): JudgedBranch[] {
  return blocks.flatMap(({ branches, closed }) => {
    let taken = false;
    return branches.map((branch) => {
      const active =
        branch.keyword === "else" ? !taken : holds(branch.condition, audience) === (branch.keyword === "only");
      taken ||= active;
      return { ...branch, active, closed };
    });
  });
}
