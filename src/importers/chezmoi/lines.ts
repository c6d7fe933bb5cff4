import { ALWAYS, both, negated, type Tags, tagsFor } from "./conditions.ts";
import { type Arm, expressionOf, type Node, Unconvertible } from "./syntax.ts";

export interface Line {
  text: string;
  /** Undefined where no tags can say when the line applies. */
  tags: Tags | undefined;
  line: number;
  /** The line has a part that is computed. */
  computed: boolean;
}

/** When each arm of an `if` is the one taken. */
export function armTags(arms: readonly Arm[], booleans: ReadonlySet<string>): (Tags | undefined)[] {
  let untaken: Tags | undefined = ALWAYS;
  return arms.map(({ pipeline }) => {
    let own: Tags | undefined = ALWAYS;
    try {
      if (pipeline) own = pipeline.declares.length > 0 ? undefined : tagsFor(expressionOf(pipeline), booleans);
    } catch (error) {
      if (!(error instanceof Unconvertible)) throw error;
      own = undefined;
    }
    const tags = both(untaken, own);
    untaken = both(untaken, negated(own));
    return tags;
  });
}

/** The lines of a list such as .chezmoiignore, each with the condition that it stands under. */
export function conditionalLines(nodes: readonly Node[], booleans: ReadonlySet<string>): Line[] {
  const lines: Line[] = [];
  let current: Line | undefined;
  const add = (text: string, tags: Tags | undefined, line: number, computed: boolean): void => {
    if (text.trim() === "" && !computed && !current?.text.trim())
      current = { text: (current?.text ?? "") + text, tags, line, computed: current?.computed ?? false };
    else if (!current || (current.text.trim() === "" && !current.computed))
      current = { text: (current?.text ?? "") + text, tags, line, computed };
    else
      Object.assign(current, {
        text: current.text + text,
        computed:
          current.computed || computed || (text.trim() !== "" && JSON.stringify(tags) !== JSON.stringify(current.tags)),
      });
  };
  const end = (): void => {
    if (current && (current.computed || current.text.trim() !== ""))
      lines.push({ ...current, text: current.text.trimEnd() });
    current = undefined;
  };
  const walk = (body: readonly Node[], tags: Tags | undefined): void => {
    for (const node of body) {
      if (node.kind === "text") {
        for (const [at, part] of node.raw.split("\n").entries()) {
          if (at > 0) end();
          add(part, tags, node.line + at, false);
        }
      } else if ("arms" in node) {
        const each = node.kind === "if" ? armTags(node.arms, booleans) : [];
        for (const [at, arm] of node.arms.entries()) walk(arm.body, both(tags, each[at]));
      } else if (node.kind === "template" || (node.kind === "action" && node.pipeline.declares.length === 0))
        add("", tags, node.line, true);
    }
  };
  walk(nodes, ALWAYS);
  end();
  return lines;
}
