import { escapeRegExp } from "../text/lines.ts";

type Keyword = "only" | "not" | "else" | "end";

export interface Directive {
  keyword: Keyword;
  rest: string;
}

/** How one language spells directives and inactive lines. All of it works on lines without their ending. */
export interface Syntax {
  leader: string;
  /** What every directive starts with. */
  prefix: string;
  /** What every directive ends with, in a language that has only block comments. */
  suffix: string;
  directive(body: string): Directive | undefined;
  deactivate(body: string): string;
  /**
   * The source of a line that the user typed into an inactive block. `replaced` is the source of the line
   * that it seems to be an edit of.
   */
  activate(body: string, replaced: string | undefined): string;
  isComment(body: string): boolean;
}

/** Starts of a line that, right after the leader, would open something other than a plain comment. */
const OTHER_TOKENS: Record<string, RegExp> = {
  "--": /^\[=*\[/, // Lua's long comment
  "#": /^\[=*\[(?![^\]]*\]\])/, // CMake's bracket comment, but not TOML's [[table]] or the shell's [[ test ]]
  "%": /^\{\s*$/, // MATLAB's block comment
};

function lineSyntax(leader: string): Syntax {
  const prefix = leader + leader;
  const pattern = new RegExp(`^[ \\t]*${escapeRegExp(prefix)}(only|not|else|end)(?:[ \\t]+(.*))?$`, "s");
  const otherToken = Object.hasOwn(OTHER_TOKENS, leader) ? OTHER_TOKENS[leader] : undefined;
  const needsSpace = (body: string): boolean => pattern.test(leader + body) || otherToken?.test(body) === true;
  const isComment = (body: string): boolean => body.trimStart().startsWith(leader);

  const uncommented = (body: string, replaced: string | undefined): string => {
    if (!body.startsWith(leader)) return body;
    const rest = body.slice(leader.length);
    if (!/^ \S/.test(rest)) return rest;
    if (replaced !== undefined && /^ \S/.test(replaced)) return rest;
    return needsSpace(rest.slice(1)) || (replaced !== undefined && needsSpace(replaced)) ? rest.slice(1) : body;
  };

  return {
    leader,
    prefix,
    suffix: "",
    isComment,
    directive: (body) => directiveOf(pattern.exec(body)),
    deactivate: (body) => leader + (needsSpace(body) ? " " : "") + body,
    activate(body, replaced) {
      const source = uncommented(body, replaced);
      return pattern.test(source) ? body : source;
    },
  };
}

/**
 * An inactive line becomes a comment of its own, marked with `~`. `first` followed by `second` would end that
 * comment, so a backslash goes between them; any that were already there gain one more, which makes it reversible.
 */
function blockSyntax(leader: string, suffix: string, first: string, second: string): Syntax {
  const [open, close, a, b] = [leader, suffix, first, second].map(escapeRegExp);
  const pattern = new RegExp(`^[ \\t]*${open}##(only|not|else|end)([ \\t].*)?${close}[ \\t]*$`, "s");
  const wrapped = new RegExp(`^${open}~ ?(.*?) ?${close}$`, "s");
  const [plain, escaped] = [new RegExp(`${a}(?=\\\\*${b})`, "g"), new RegExp(`${a}\\\\(?=\\\\*${b})`, "g")];
  return {
    leader,
    prefix: `${leader}##`,
    suffix,
    isComment: (body) => body.trimStart().startsWith(leader),
    directive: (body) => directiveOf(pattern.exec(body)),
    deactivate: (body) => `${leader}~ ${body.replace(plain, "$&\\")} ${suffix}`,
    activate(body) {
      const source = wrapped.exec(body)?.[1]?.replace(escaped, first);
      return source === undefined || pattern.test(source) ? body : source;
    },
  };
}

function directiveOf(match: RegExpExecArray | null): Directive | undefined {
  return match ? { keyword: match[1] as Keyword, rest: match[2]?.trim() ?? "" } : undefined;
}

export const USUAL_SYNTAXES: readonly Syntax[] = [
  ...["#", '"', "//", "--", ";", "%", "!"].map(lineSyntax),
  blockSyntax("/*", "*/", "*", "/"),
  blockSyntax("<!--", "-->", "-", "-"),
];

export function syntaxOf(leader: string): Syntax {
  return USUAL_SYNTAXES.find((usual) => usual.leader === leader) ?? lineSyntax(leader);
}
