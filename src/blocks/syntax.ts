import { escapeRegExp } from "../text/lines.ts";

export type Keyword = "only" | "not" | "else" | "end";

export interface Directive {
  keyword: Keyword;
  rest: string;
}

/** How one language spells directives and inactive lines. All of it works on lines without their ending. */
export interface Syntax {
  leader: string;
  /** What every directive starts with. */
  prefix: string;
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

export function lineSyntax(leader: string): Syntax {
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
    isComment,
    directive(body) {
      const match = pattern.exec(body);
      return match ? { keyword: match[1] as Keyword, rest: match[2]?.trim() ?? "" } : undefined;
    },
    deactivate: (body) => leader + (needsSpace(body) ? " " : "") + body,
    activate(body, replaced) {
      const source = uncommented(body, replaced);
      return pattern.test(source) ? body : source;
    },
  };
}

export const USUAL_SYNTAXES: readonly Syntax[] = ["#", '"', "//", "--", ";", "%", "!"].map(lineSyntax);
