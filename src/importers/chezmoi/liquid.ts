import { fieldName, type Tags, tagsFor } from "./conditions.ts";
import { called, compared, denied, joined, type Liquid, operand, piped, quoted, truthOf } from "./functions.ts";
import { type Expression, expressionOf, type Node, type Pipeline, Unconvertible } from "./syntax.ts";

/** What a conversion needs to know of the source as a whole. */
export interface Surroundings {
  booleans: ReadonlySet<string>;
  /** Told of each variable that a template reads, and whether it reads it as more than text. */
  uses(name: string, structured: boolean): void;
  /** The partial for a shared template, or with `verbatim` for a file of the source. Throws if there can be none. */
  partial(name: string, verbatim: boolean): string;
}

const HOST: Record<string, Liquid> = {
  os: piped({ text: "host.os" }, "replace", quoted("macos"), quoted("darwin")),
  arch: piped(
    piped({ text: "host.arch" }, "replace", quoted("x64"), quoted("amd64")),
    "replace",
    quoted("ia32"),
    quoted("386"),
  ),
  hostname: { text: "host.name" },
  fqdnHostname: { text: "host.full_name" },
  username: { text: "host.user" },
  homeDir: { text: "host.home" },
  homedir: { text: "host.home" },
  osRelease: { text: "host.os_release" },
};

/** Names that mean something else in a dotmgr template. */
const RESERVED = /^(host|env|vars|data|empty|blank|nil|null|true|false|forloop|and|or|not|contains)$/;

export function escapedText(text: string): string {
  if (/\{%-?\s*endraw/.test(text)) throw new Unconvertible("this text can't be written in Liquid");
  return text.replace(/\{+(?=%|$)|\{\{+/g, "{% raw %}$&{% endraw %}");
}

function tagTest(tags: Tags): Liquid {
  const has = (term: string): Liquid =>
    term.startsWith("!") ? denied(has(term.slice(1))) : compared({ text: "host.tags" }, "contains", quoted(term));
  const all = (terms: string[]): Liquid =>
    terms.length === 0 ? { text: "true", boolean: true } : joined(terms.map(has), "and");
  return tags.length === 0 ? { text: "false", boolean: true } : joined(tags.map(all), "or");
}

/** Writes Go template nodes as Liquid. Trimming is done already, so the result needs no dashes to print the same. */
export class LiquidWriter {
  /** Go's variables have block scope and Liquid's have none, so each declaration gets a name of its own. */
  private scopes = [new Map<string, string>()];
  private readonly declared = new Set<string>();

  constructor(private readonly surroundings: Surroundings) {}

  nodes(nodes: readonly Node[]): string {
    return nodes.map((node) => this.at(node.line, () => this.node(node))).join("");
  }

  /** Runs `work` in a scope of its own. */
  scoped<T>(work: () => T): T {
    this.scopes.push(new Map());
    try {
      return work();
    } finally {
      this.scopes.pop();
    }
  }

  private at<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof Unconvertible && error.line === undefined
        ? new Unconvertible(error.message, { line })
        : error;
    }
  }

  private node(node: Node): string {
    switch (node.kind) {
      case "text":
        return escapedText(node.text);
      case "comment":
        return "";
      case "break":
      case "continue":
        return `{% ${node.kind} %}`;
      case "template":
        return this.render(node.name, node.pipeline && expressionOf(node.pipeline));
      case "action":
        return this.action(node.pipeline);
      case "if":
        return `${node.arms
          .map(({ pipeline, body, line }, at) =>
            this.at(line, () => {
              if (pipeline?.declares.length) throw new Unconvertible("a declaration in a condition has no counterpart");
              const tag = pipeline
                ? `${at === 0 ? "if" : "elsif"} ${truthOf(this.value(expressionOf(pipeline), true)).text}`
                : "else";
              return `{% ${tag} %}${this.scoped(() => this.nodes(body))}`;
            }),
          )
          .join("")}{% endif %}`;
      case "with":
      case "range": {
        const [arm, otherwise] = node.arms;
        const { pipeline, body } = arm as { pipeline: Pipeline; body: Node[] };
        const subject = this.value(expressionOf(pipeline), false, node.kind === "range");
        const rest = otherwise ? `{% else %}${this.scoped(() => this.nodes(otherwise.body))}` : "";
        return this.scoped(() =>
          node.kind === "with" ? this.with(subject, pipeline, body, rest) : this.range(subject, pipeline, body, rest),
        );
      }
    }
  }

  private with(subject: Liquid, { declares }: Pipeline, body: Node[], rest: string): string {
    const name = this.declareDot(declares[0]);
    return `{% assign ${name} = ${subject.text} %}{% if ${truthOf({ text: name }).text} %}${this.nodes(body)}${rest}{% endif %}`;
  }

  private range(subject: Liquid, { declares }: Pipeline, body: Node[], rest: string): string {
    const item = this.declareDot(declares.at(-1));
    if (declares.length < 2 || declares[0] === "$_")
      return `{% for ${item} in ${operand(piped(subject, "values"))} %}${this.nodes(body)}${rest}{% endfor %}`;
    const [pair, key] = [this.declare("$pair"), this.declare(declares[0] as string)];
    return `{% for ${pair} in ${operand(piped(subject, "pairs"))} %}{% assign ${key} = ${pair}[0] %}{% assign ${item} = ${pair}[1] %}${this.nodes(body)}${rest}{% endfor %}`;
  }

  private action(pipeline: Pipeline): string {
    const expression = expressionOf(pipeline);
    const [variable] = pipeline.declares;
    if (variable !== undefined) {
      const { text } = this.value(expression);
      return `{% assign ${pipeline.assigns ? this.lookUp(variable) : this.declare(variable)} = ${text} %}`;
    }
    const [name, data] = expression.kind === "call" ? expression.args : [];
    if (expression.kind === "call" && name?.kind === "string") {
      if (expression.name === "includeTemplate") return this.render(name.value, data);
      if (expression.name === "include")
        return `{% render ${quoted(this.surroundings.partial(name.value, true)).text} %}`;
    }
    return `{{ ${this.value(expression).text} }}`;
  }

  private render(name: string, data: Expression | undefined): string {
    if (data && fieldName(data, this.atTop) !== "")
      throw new Unconvertible("handing a template other data than the top has no counterpart");
    return `{% render ${quoted(this.surroundings.partial(name, false)).text} %}`;
  }

  private value(expression: Expression, asCondition = false, structured = false): Liquid {
    const tags = tagsFor(expression, this.surroundings.booleans, this.atTop);
    if (tags) return tagTest(tags);
    switch (expression.kind) {
      case "string":
        return quoted(expression.value);
      case "literal":
        return { text: expression.text, boolean: /^(true|false)$/.test(expression.text) };
      case "member":
        if (expression.path.includes("note") && JSON.stringify(expression).includes('"lastpass"'))
          throw new Unconvertible("the parsed note of lastpass has no counterpart");
        return piped(this.value(expression.of, false, true), "get", ...expression.path.map(quoted));
      case "field":
        return this.field(expression.root, expression.path, structured);
      case "call": {
        const { name, args } = expression;
        const key = name === "hasKey" && fieldName(args[0], this.atTop) === "" ? args[1] : undefined;
        if (key?.kind === "string")
          return compared(
            piped(
              piped({ text: "vars" }, "get", quoted(key.value)),
              "default",
              piped({ text: "data" }, "get", quoted(key.value)),
            ),
            "!=",
            { text: "nil" },
          );
        const release =
          name === "hasKey" && fieldName(args[0], this.atTop) === "chezmoi.osRelease" ? args[1] : undefined;
        const logical = name === "not" || (asCondition && (name === "and" || name === "or"));
        const values = args.map((arg) =>
          arg === release && arg.kind === "string"
            ? quoted(snakeCase(arg.value))
            : this.value(
                arg,
                logical,
                /^(join|index|first|last|concat|hasKey|to[A-Z]\w+|sortAlpha|uniq|\w*[aA]ppend)$/.test(name) &&
                  name !== "toString",
              ),
        );
        return called(name, values, asCondition);
      }
    }
  }

  private field(root: string, path: readonly string[], structured: boolean): Liquid {
    const member = (start: string, keys: readonly string[]): Liquid => ({
      text: start + keys.map((key) => (/^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`)).join(""),
    });
    if (root !== "$" && !(root === "" && this.atTop)) return member(this.lookUp(root), path);
    const [top, second = "", ...rest] = path;
    if (top === "chezmoi" && Object.hasOwn(HOST, second)) {
      const { text } = HOST[second] as Liquid;
      return rest.length === 0 ? (HOST[second] as Liquid) : member(text, rest.map(snakeCase));
    }
    if (top === undefined || top === "chezmoi")
      throw new Unconvertible(
        `${top ? `.${path.join(".")}` : "the whole of the data, as one value,"} has no counterpart`,
      );
    this.surroundings.uses(structured ? top : path.join("."), structured);
    if (RESERVED.test(top) || !/^[a-z_]\w*$/i.test(top))
      throw new Unconvertible(`the variable .${top} needs another name, since Liquid or dotmgr uses this one`);
    return member(top, path.slice(1));
  }

  private get atTop(): boolean {
    return !this.scopes.some((scope) => scope.has(""));
  }

  private declare(variable: string): string {
    const base = `_${variable.slice(1)}`;
    let name = base;
    for (let number = 2; this.declared.has(name); number++) name = `${base}${number}`;
    this.declared.add(name);
    this.scopes.at(-1)?.set(variable, name);
    return name;
  }

  private declareDot(variable: string | undefined): string {
    const name = this.declare(variable ?? "$item");
    this.scopes.at(-1)?.set("", name);
    return name;
  }

  private lookUp(variable: string): string {
    const name = this.scopes.findLast((scope) => scope.has(variable))?.get(variable);
    if (name === undefined) throw new Unconvertible(`${variable} is not declared`);
    return name;
  }
}

/** chezmoi spells os-release's VERSION_ID as versionID. */
function snakeCase(key: string): string {
  return key.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase();
}
