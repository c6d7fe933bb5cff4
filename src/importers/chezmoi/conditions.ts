import { isTag } from "../../host/tags.ts";
import type { Expression } from "./syntax.ts";

/** Alternatives of tags that must all hold, each perhaps with a `!`. No alternative is never; one empty one is always. */
export type Tags = string[][];

export const ALWAYS: Tags = [[]];

const MOST_ALTERNATIVES = 32;
const opposite = (term: string): string => (term.startsWith("!") ? term.slice(1) : `!${term}`);
/** A machine has one system, one processor and one name. */
const kindOf = (term: string): string | undefined =>
  /^(sys:(?=(macos|linux|windows|\w+bsd)$)|arch:|host:)/.exec(term)?.[1];

function simplified(terms: readonly string[]): string[][] {
  const all = [...new Set(terms)];
  const rivals = (term: string): boolean =>
    kindOf(term) !== undefined && all.some((other) => other !== term && kindOf(other) === kindOf(term));
  if (all.some((term) => all.includes(opposite(term)) || rivals(term))) return [];
  return [all.filter((term) => !(term.startsWith("!") && rivals(term.slice(1))))];
}

export function both(a: Tags | undefined, b: Tags | undefined): Tags | undefined {
  const product = a && b && a.flatMap((left) => b.flatMap((right) => simplified([...left, ...right])));
  return product && product.length <= MOST_ALTERNATIVES ? product : undefined;
}

export function negated(tags: Tags | undefined): Tags | undefined {
  return tags?.reduce<Tags | undefined>(
    (rest, terms) =>
      both(
        rest,
        terms.map((term) => [opposite(term)]),
      ),
    ALWAYS,
  );
}

/** What follows the doubled leader. */
function directiveFor(tags: Tags): string {
  const spelled = (each: Tags): string => each.map((terms) => terms.join("+")).join(" ");
  const [only] = tags;
  return tags.length === 1 && only?.every((term) => term.startsWith("!"))
    ? `not ${spelled(only.map((term) => [opposite(term)]))}`
    : `only ${spelled(tags)}`;
}

const ARCHITECTURES: Record<string, string> = { amd64: "x64", "386": "ia32", ppc64le: "ppc64" };

const TAGGED: Record<string, (value: string) => string> = {
  "chezmoi.os": (os) => `sys:${os === "darwin" ? "macos" : os}`,
  "chezmoi.osRelease.id": (id) => `sys:${id}`,
  "chezmoi.arch": (arch) => `arch:${ARCHITECTURES[arch] ?? arch}`,
  "chezmoi.hostname": (name) => `host:${name}`,
  "chezmoi.fqdnHostname": (name) => `host:${name}`,
};

/** The name of a top-level field, as `chezmoi.os`. `atTop` says whether the dot still is the top. */
export function fieldName(expression: Expression | undefined, atTop: boolean): string | undefined {
  return expression?.kind === "field" && (expression.root === "$" || (expression.root === "" && atTop))
    ? expression.path.join(".")
    : undefined;
}

/** The tags that say the same as a condition, if there are any. `booleans` are the variables that become tags. */
export function tagsFor(expression: Expression, booleans: ReadonlySet<string>, atTop = true): Tags | undefined {
  const name = fieldName(expression, atTop);
  if (name !== undefined) return booleans.has(name) ? [[name]] : undefined;
  if (expression.kind !== "call") return undefined;
  const { args } = expression;
  const parts = (): (Tags | undefined)[] => args.map((arg) => tagsFor(arg, booleans, atTop));
  switch (expression.name) {
    case "not":
      return args.length === 1 ? negated(parts()[0]) : undefined;
    case "and":
      return parts().reduce(both, ALWAYS);
    case "or":
      return parts().includes(undefined) ? undefined : (parts() as Tags[]).flat();
    case "ne":
      return args.length === 2 ? negated(tagsFor({ ...expression, name: "eq" }, booleans, atTop)) : undefined;
    case "eq": {
      const [subject, ...values] = args.length === 2 && args[1]?.kind === "field" ? args.toReversed() : args;
      const field = fieldName(subject, atTop) ?? "";
      const terms = values.map((value) => {
        if (booleans.has(field) && value.kind === "literal" && /^(true|false)$/.test(value.text))
          return value.text === "true" ? field : `!${field}`;
        const tag = value.kind === "string" && Object.hasOwn(TAGGED, field) ? TAGGED[field]?.(value.value) : undefined;
        return tag !== undefined && isTag(tag) ? tag : undefined;
      });
      return terms.length > 0 && !terms.includes(undefined) ? terms.map((term) => [term as string]) : undefined;
    }
    default:
      return undefined;
  }
}

/** The lines of a file with blocks: each run of lines under one condition gets its directive. */
export function withBlocks(lines: readonly { text: string; tags: Tags }[], prefix: string, suffix = ""): string[] {
  const result: string[] = [];
  let open: Tags | undefined;
  let taken: Tags = [];
  for (const { text, tags } of lines.filter((line) => line.tags.length > 0)) {
    const wanted = tags.some((terms) => terms.length === 0) ? undefined : tags;
    if (JSON.stringify(wanted) !== JSON.stringify(open)) {
      const isRest = wanted && open && JSON.stringify(wanted) === JSON.stringify(negated(taken));
      const directive = wanted && (isRest ? "else" : directiveFor(wanted));
      result.push(`${prefix}${directive ?? "end"}${suffix}`);
      taken = wanted ? [...taken, ...wanted] : [];
      open = wanted;
    }
    result.push(text);
  }
  return open ? [...result, `${prefix}end${suffix}`] : result;
}
