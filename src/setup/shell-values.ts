import { Problem } from "../problem.ts";

export const VARIABLE = /@@([\w.-]+)@@/g;

export function variableFor(name: string): string {
  return `DOTMGR_VALUE_${name.replace(/[\W_]/g, (character) => `_${character.charCodeAt(0)}_`)}`;
}

/**
 * Replaces each `@@name@@` with a reference to an environment variable, quoted to suit its place. The shell
 * never reads the value as code, even where this reading of the quotes is wrong.
 */
export function withReferences(script: string, line: number): string {
  const open: string[] = [];
  let pending: { end: string; quoted: boolean } | undefined;
  let document: typeof pending;
  const lines = script.split("\n").map((text) => {
    if (document) {
      const { end, quoted } = document;
      if (text.trim() === end) document = undefined;
      if (quoted && text.match(VARIABLE))
        throw new Problem("a value can't be put into a quoted here-document", {
          line,
          hints: [`write <<${end} without quotes`],
        });
      return text.replace(VARIABLE, (_, name: string) => `\${${variableFor(name)}}`);
    }
    const tokens = /@@([\w.-]+)@@|<<-?\s*(["'\\]?)(\w+)\2?|\\["'`\\$()]|\$\(|(?<=^|\s)#|["'`()]/g;
    let comment = false;
    const replaced = text.replace(tokens, (token, name?: string, quote?: string, end?: string) => {
      const inside = open.at(-1);
      if (name) {
        const variable = `\${${variableFor(name)}}`;
        if (inside === "'") return `'"${variable}"'`;
        return inside === '"' ? variable : `"${variable}"`;
      }
      if (comment) return token;
      if (inside === "'") {
        if (token.endsWith("'")) open.pop();
      } else if (token === inside || (token === ")" && inside === "(")) open.pop();
      else if (token === "$(" || token === "`") open.push(token.at(-1) as string);
      else if (inside !== '"') {
        if (/^["'(]$/.test(token)) open.push(token);
        comment = token === "#";
        if (end) pending = { end, quoted: quote !== "" };
      }
      return token;
    });
    [document, pending] = [pending, undefined];
    return replaced;
  });
  return lines.join("\n");
}
