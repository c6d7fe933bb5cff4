import { textAt } from "../../disk/read.ts";
import { isTag } from "../../host/tags.ts";
import { asProblem, attempt, Problem, within } from "../../problem.ts";
import { overlaid, parseData, type Table, valueAt } from "../../text/data.ts";
import { LimitReached } from "../../text/nesting.ts";
import type { Finding } from "../imported.ts";
import { fieldName } from "./conditions.ts";
import type { Source } from "./source.ts";
import { type Expression, expressionOf, isSilent, type Node, parseGoTemplate } from "./syntax.ts";

export interface Variables {
  /** The data files that were left out. */
  findings: Finding[];
  /** From .chezmoidata, and the constants of the config template: the same on every host. */
  shared: Table;
  /** chezmoi's configuration on this machine, if it has one. */
  config: Table;
  own: Table;
  /** The variables that become tags. */
  booleans: Set<string>;
}

export const formatOf = (name: string): string =>
  name
    .replace(/\.tmpl$/, "")
    .replace(/.*\./, "")
    .replace("jsonc", "json");

function tableAt(table: Table, key: string): Table {
  const value = table[key];
  return typeof value === "object" && value !== null ? (value as Table) : {};
}

/** The config template's data, less each line that is computed or conditional. */
function constantsOf(text: string, format: string): Table {
  const data = attempt(() => {
    const printed = parseGoTemplate(text).map((node) => {
      if (node.kind === "text") return node.text;
      if (isSilent(node)) return "";
      return "arms" in node ? "\n" : "\0";
    });
    return tableAt(parseData(printed.join("").replace(/^.*\0.*$/gm, ""), format), "data");
  });
  return data instanceof Problem ? {} : data;
}

/** The variables that are only ever tested, never printed or compared with text. */
function onlyTested(templates: readonly Node[][]): string[] {
  const [tested, read] = [new Set<string>(), new Set<string>()];
  const visit = (expression: Expression, asCondition: boolean, atTop: boolean): void => {
    const name = fieldName(expression, atTop);
    if (name !== undefined) (asCondition ? tested : read).add(name);
    else if (expression.kind === "member") visit(expression.of, false, atTop);
    else if (expression.kind === "call") {
      const withTruth =
        /^(eq|ne)$/.test(expression.name) &&
        expression.args.some((arg) => arg.kind === "literal" && /^(true|false)$/.test(arg.text));
      for (const arg of expression.args)
        visit(
          arg,
          withTruth || expression.name === "not" || (asCondition && /^(and|or)$/.test(expression.name)),
          atTop,
        );
    }
  };
  const walk = (nodes: readonly Node[], atTop: boolean): void => {
    for (const node of nodes) {
      const own = "pipeline" in node ? [node] : [];
      for (const { pipeline } of "arms" in node ? node.arms : own)
        if (pipeline) attempt(() => visit(expressionOf(pipeline), node.kind === "if", atTop));
      if ("arms" in node) for (const { body } of node.arms) walk(body, atTop && node.kind === "if");
    }
  };
  for (const nodes of templates) walk(nodes, true);
  return [...tested].filter(
    (name) =>
      name !== "" && !name.startsWith("chezmoi.") && ![...read].some((other) => `${other}.`.startsWith(`${name}.`)),
  );
}

export function readVariables({ specials }: Source, templates: readonly Node[][], home: string): Variables {
  const findings: Finding[] = [];
  const tables = specials.flatMap(({ role, name, text, source }) => {
    try {
      return role === "data" ? parseData(text, formatOf(name)) : [];
    } catch (error) {
      if (!(error instanceof LimitReached)) throw asProblem(error, source);
      findings.push({ verdict: "needs a look", source, line: error.line, reason: error.message, incomplete: true });
      return [];
    }
  });
  const constants = specials.flatMap(({ role, name, text }) =>
    role === "config" ? constantsOf(text, formatOf(name)) : [],
  );
  const shared = [...tables, ...constants].reduce<Table>((all, table) => overlaid(all, table) as Table, {});
  const configs = ["toml", "yaml", "json", "jsonc"].flatMap((format): Table[] => {
    const path = `${process.env.XDG_CONFIG_HOME || `${home}/.config`}/chezmoi/chezmoi.${format}`;
    const text = textAt(path);
    return text === undefined ? [] : [within(path, () => parseData(text, formatOf(path)))];
  });
  const config = configs[0] ?? {};
  const own = tableAt(config, "data");
  const isBoolean = (name: string): boolean =>
    [own, shared].every((table) => ["undefined", "boolean"].includes(typeof valueAt(table, name)));
  const known = Object.entries(own).flatMap(([name, value]) => (typeof value === "boolean" ? name : []));
  return {
    findings,
    shared,
    config,
    own,
    booleans: new Set([...onlyTested(templates), ...known].filter((name) => isTag(name) && isBoolean(name))),
  };
}
