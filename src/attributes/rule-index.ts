/** Something that a path must have for a pattern to match it or a folder above it. */
export type Clue =
  /** The path starts with these folders, or is this. */
  | { kind: "start"; text: string }
  /** One of its folders, or the file, has this name. */
  | { kind: "name"; text: string }
  | { kind: "part"; text: string };

export function clueOf(pattern: string): Clue {
  const anchored = pattern.slice(0, -1).includes("/");
  // What follows a bracket or a backslash is not worth understanding, and git drops spaces at the end.
  const sure = pattern.replace(/^\/|\/$/g, "").replace(/[[\\].*|\s+$/s, "*");
  const names = sure.split("/");
  const wild = names.findIndex((name) => /[*?]/.test(name));
  if (anchored && wild !== 0) return { kind: "start", text: names.slice(0, wild < 0 ? undefined : wild).join("/") };
  const name = names.findLast((each) => /^[^*?]+$/.test(each));
  if (name !== undefined) return { kind: "name", text: name };
  return { kind: "part", text: sure.split(/[*?/]/).reduce((a, b) => (b.length > a.length ? b : a)) };
}

/** Finds the few rules that may match a path without trying each. */
export class RuleIndex<Rule extends { clue: Clue; line: number }> {
  private readonly by: Record<Clue["kind"], Map<string, Rule[]>> = {
    start: new Map(),
    name: new Map(),
    part: new Map(),
  };
  private readonly partLengths: number[];

  constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      const { kind, text } = rule.clue;
      const alike = this.by[kind].get(text);
      if (alike) alike.push(rule);
      else this.by[kind].set(text, [rule]);
    }
    this.partLengths = [...new Set([...this.by.part.keys()].map(({ length }) => length))];
  }

  /** In the order of their lines. */
  candidates(path: string): Rule[] {
    const found = new Set<Rule>();
    const add = (rules: readonly Rule[] = []): void => {
      for (const rule of rules) found.add(rule);
    };
    let end = -1;
    for (const name of path.split("/")) {
      end += name.length + 1;
      add(this.by.start.get(path.slice(0, end)));
      add(this.by.name.get(name));
    }
    for (const part of this.partsIn(path)) add(this.by.part.get(part));
    return [...found].sort((a, b) => a.line - b.line);
  }

  /** Goes through the clues or through the path's own parts, whichever are fewer. */
  private partsIn(path: string): string[] {
    const { part } = this.by;
    if (part.size <= path.length * this.partLengths.length)
      return [...part.keys()].filter((text) => path.includes(text));
    return this.partLengths.flatMap((length) =>
      Array.from({ length: path.length - length + 1 }, (_, at) => path.slice(at, at + length)),
    );
  }
}
