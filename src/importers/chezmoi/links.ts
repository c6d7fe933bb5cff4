import { posix } from "node:path";
import { ALWAYS, fieldName, type Tags } from "./conditions.ts";
import { armTags } from "./lines.ts";
import { type Expression, expressionOf, type Node, Unconvertible } from "./syntax.ts";

const HOME = "\0";

function constant(expression: Expression, line: number): string {
  if (expression.kind === "string") return expression.value;
  if (/^chezmoi\.home[dD]ir$/.test(fieldName(expression, true) ?? "")) return HOME;
  if (expression.kind === "call" && expression.name === "joinPath")
    return posix.join(...expression.args.map((arg) => constant(arg, line)));
  throw new Unconvertible("a link's target can't be computed", { line });
}

/** The target of a `symlink_` template that needs nothing but home, and the hosts that get the link. */
export function constantLink(
  nodes: readonly Node[],
  name: string,
  booleans: ReadonlySet<string>,
): { target: string; tags: Tags } {
  const speaking = nodes.filter(
    (node) => node.kind !== "comment" && !(node.kind === "text" && node.text.trim() === ""),
  );
  const [only] = speaking;
  const [tags] =
    speaking.length === 1 && only?.kind === "if" && only.arms.length === 1 ? armTags(only.arms, booleans) : [];
  const body = tags && only && "arms" in only ? (only.arms[0]?.body ?? []) : nodes;
  const text = body
    .map((node) => {
      if (node.kind === "text" || node.kind === "comment") return "text" in node ? node.text : "";
      if (node.kind === "action" && node.pipeline.declares.length === 0)
        return constant(expressionOf(node.pipeline), node.line);
      throw new Unconvertible("a link's target can't depend on the host", { line: node.line });
    })
    .join("")
    .trim();
  if (text.lastIndexOf(HOME) > 0 || text === "")
    throw new Unconvertible("a link's target can't be computed", { line: 1 });
  // Relative to its own folder, the link works in any home.
  return {
    target: text.startsWith(HOME) ? posix.relative(posix.dirname(`/${name}`), text.slice(1) || "/") || "." : text,
    tags: tags ?? ALWAYS,
  };
}
