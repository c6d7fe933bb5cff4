import { Problem } from "../problem.ts";
import { didYouMean } from "../text/nearest.ts";

export interface SelectorTerm {
  tag: string;
  negated: boolean;
}

export type Statement = { line: number } & (
  | { kind: "block"; selector: SelectorTerm[][]; body: Statement[] }
  | { kind: "shell"; script: string; sudo: boolean }
  | { kind: "call"; name: CommandName; words: string[]; sudo: boolean }
);

const MANY = Number.POSITIVE_INFINITY;
const ARITIES = {
  define: [1, MANY],
  link: [2, 2],
  mkdir: [1, MANY],
  dpkg: [1, MANY],
  brew: [1, MANY],
  pip: [1, MANY],
  package: [1, MANY],
  wine: [1, MANY],
  ensure_line: [2, 2],
  remind: [1, MANY],
  noop: [0, 0],
} as const;

type CommandName = keyof typeof ARITIES;

const COMMAND_NAMES = Object.keys(ARITIES) as CommandName[];
const NESTING_LIMIT = 100;

export function parseScript(text: string): Statement[] {
  return new Parser(text.replace(/\r\n?/g, "\n")).body(undefined, 0);
}

class Parser {
  private at = 0;
  private line = 1;

  constructor(private readonly text: string) {}

  /** `openedAt` is the line of the brace that this body follows. */
  body(openedAt: number | undefined, depth: number): Statement[] {
    if (depth > NESTING_LIMIT) throw this.problem(`blocks nest more than ${NESTING_LIMIT} deep`);
    const statements: Statement[] = [];
    for (;;) {
      while (this.take(/\s+|#.*/y));
      if (this.at === this.text.length) {
        if (openedAt !== undefined) throw new Problem("this { is never closed", { line: openedAt });
        return statements;
      }
      if (this.take(/\}/y)) {
        if (openedAt === undefined) throw this.problem("this } closes nothing");
        return statements;
      }
      if (this.take(/comment\s*\{/y)) this.skipComment();
      else statements.push(this.statement(depth));
    }
  }

  private statement(depth: number): Statement {
    const { line } = this;
    const selector = this.take(
      /(?:[!\w.:@+, \t-]|(?<=,[ \t]*)\n)+?\s*\{(?=[\s}$]|(?<=\s\{)|\w+\s)/y,
      (match) => !this.isCallWithBraces(match),
    );
    if (selector)
      return {
        kind: "block",
        line,
        selector: this.selector(selector.slice(0, -1), line),
        body: this.body(line, depth + 1),
      };

    const sudo = this.take(/sudo:?[ \t]+/y) !== undefined;
    if (this.take(/\$:/y)) return { kind: "shell", line, sudo, script: this.indentedScript() };
    if (this.take(/\$/y)) return { kind: "shell", line, sudo, script: this.shellLine(depth > 0) };

    const [first = "", ...words] = this.words();
    const name = COMMAND_NAMES.find((known) => known === first.replace(/:$/, ""));
    if (!name)
      throw new Problem(`unknown command "${first}"`, {
        line,
        hints: [...didYouMean(first, COMMAND_NAMES), "a line for the shell starts with $"],
      });
    const count = words.filter((word) => !(name === "link" && word === "-f")).length;
    const [least, most] = ARITIES[name];
    if (count < least || count > most)
      throw new Problem(
        `${name} takes ${most === MANY ? "at least " : ""}${least} argument${least === 1 ? "" : "s"}, not ${count}`,
        { line },
      );
    return { kind: "call", line, name, words, sudo };
  }

  /** `remind {a}` is a command, while `brew {` opens a block for a tag of that name. */
  private isCallWithBraces(match: string): boolean {
    const first = /^(?:sudo:?\s+)?(\w+):?\s/.exec(match)?.[1];
    const isCommand = COMMAND_NAMES.some((name) => name === first);
    return isCommand && (match.includes("\n") || /\S/.test(this.text.charAt(this.at + match.length)));
  }

  private selector(text: string, line: number): SelectorTerm[][] {
    return text.split(",").map((alternative) => {
      const terms = alternative.replace(/!\s+/g, "!").split(/\s+/).filter(Boolean);
      if (terms.length === 0 || terms.some((term) => !/^!?[^!]+$/.test(term)))
        throw new Problem(`"${text.trim()}" is not a selector`, { line });
      return terms.map((term) => ({ tag: term.replace("!", ""), negated: term.startsWith("!") }));
    });
  }

  private words(): string[] {
    const words: string[] = [];
    for (;;) {
      this.take(/[ \t]+/y);
      if (/^[\n#}]?$/.test(this.text.charAt(this.at))) return words;
      const word = this.take(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\{[^\s{}]*\}|[^\s"'}])+/y);
      if (word === undefined) throw this.problem("a quote is never closed");
      words.push(
        word.replace(
          /"((?:\\.|[^"\\])*)"|'([^']*)'/g,
          (_, double?: string, single?: string) => single ?? double?.replace(/\\(["\\])/g, "$1") ?? "",
        ),
      );
    }
  }

  /** Inside a block, the line ends at the first closing brace that is neither quoted nor the shell's own. */
  private shellLine(inBlock: boolean): string {
    const rest = /.*/y;
    rest.lastIndex = this.at;
    const whole = rest.exec(this.text)?.[0] ?? "";
    let [end, open] = [whole.length, 0];
    for (const { 0: token, index } of inBlock ? whole.matchAll(/\\.|"(?:\\.|[^"\\])*"|'[^']*'|[{}]/g) : []) {
      if (token === "{") open++;
      if (token === "}") open--;
      if (open >= 0) continue;
      end = index;
      break;
    }
    this.at += end;
    if (whole.slice(0, end).trim() === "") throw this.problem("$ needs a command");
    return whole.slice(0, end).trim();
  }

  /** The rest of the line, and each following line that is indented past the colon. */
  private indentedScript(): string {
    const column = this.at - 2 - this.text.lastIndexOf("\n", this.at - 1);
    const first = this.take(/.*/y)?.trim() ?? "";
    const rest =
      this.take(new RegExp(`(?:\\n(?:[ \\t]*\\n)*[ \\t]{${column + 1},}\\S.*)*`, "y"))
        ?.split("\n")
        .slice(1) ?? [];
    const indent = Math.min(...rest.filter((line) => line.trim() !== "").map((line) => line.search(/\S/)));
    const script = [first, ...rest.map((line) => line.slice(indent))].join("\n").trim();
    if (script === "") throw this.problem("$: needs lines that are indented past its colon");
    return script;
  }

  /** What a `comment` block holds need not parse, and may open a group with a parenthesis at the end of a line. */
  private skipComment(): void {
    const { line } = this;
    for (let open = 1; open > 0; ) {
      const passed = this.take(/.*?(?:[{}]|\((?=[ \t]*\n)|(?<=\n[ \t]*)\))/sy);
      if (passed === undefined) throw new Problem("this { is never closed", { line });
      open += /[{(]$/.test(passed) ? 1 : -1;
    }
  }

  private take(pattern: RegExp, accept: (match: string) => boolean = () => true): string | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text)?.[0];
    if (!match || !accept(match)) return undefined;
    this.at += match.length;
    this.line += match.split("\n").length - 1;
    return match;
  }

  private problem(message: string): Problem {
    return new Problem(message, { line: this.line });
  }
}
