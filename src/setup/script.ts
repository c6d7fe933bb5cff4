import { expand } from "../files/paths.ts";
import { shellWord } from "../text/shell.ts";
import type { SelectorTerm, Statement } from "./script-syntax.ts";
import { VARIABLE, variableFor, withReferences } from "./shell-values.ts";
import { asRoot, type Command, needsSudo, type SetupStep } from "./steps.ts";

export type Action = Exclude<Statement, { kind: "block" }>;

const normal = (tag: string): string => (/^(sys|arch)[.:]/.test(tag) ? tag.replaceAll(".", ":") : tag);
const isChoice = (tag: string): boolean => /^\p{Lu}/u.test(tag);

export interface Reading {
  actions: Action[];
  /** The capitalized tags that would change what runs here, and that nothing has set. */
  choices: string[];
}

/** Walks the script in order, so a `define` counts only for what follows it. */
export function readScript(statements: readonly Statement[], tags: readonly string[]): Reading {
  const active = new Set(tags.map(normal));
  const [actions, choices]: [Action[], Set<string>] = [[], new Set()];
  const holds = ({ tag, negated }: SelectorTerm): boolean => active.has(normal(tag)) !== negated;
  const couldHold = (terms: readonly SelectorTerm[]): boolean =>
    terms.every((term) => isChoice(term.tag) || holds(term));
  const couldAct = (body: readonly Statement[]): boolean =>
    body.length === 0 ||
    body.some((each) => each.kind !== "block" || (each.selector.some(couldHold) && couldAct(each.body)));

  const walk = (body: readonly Statement[]): void => {
    for (const statement of body) {
      if (statement.kind === "block") {
        const open = couldAct(statement.body) ? statement.selector.filter(couldHold).flat() : [];
        for (const { tag } of open) if (isChoice(tag) && !active.has(tag)) choices.add(tag);
        if (statement.selector.some((terms) => terms.every(holds))) walk(statement.body);
      } else if (statement.kind === "call" && statement.name === "define")
        for (const tag of statement.words) active.add(normal(tag));
      else actions.push(statement);
    }
  };
  walk(statements);
  return { actions, choices: [...choices] };
}

export function everyStatement(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((each) => (each.kind === "block" ? [each, ...everyStatement(each.body)] : [each]));
}

export function variablesIn(actions: readonly Action[]): string[] {
  const texts = actions.flatMap((action) => (action.kind === "shell" ? action.script : action.words));
  return [...new Set(texts.flatMap((text) => [...text.matchAll(VARIABLE)].map(([, name]) => name as string)))];
}

interface ScriptPlace {
  home: string;
  /** Where relative paths start and commands run. */
  folder: string;
  values: ReadonlyMap<string, string>;
}

export function stepsOf(action: Action, { home, folder, values }: ScriptPlace): SetupStep[] {
  const { sudo } = action;
  const running = (label: string, argv: string[], env: Command["env"] = {}): SetupStep[] => [
    { kind: "command", label, command: { argv: asRoot(argv, sudo), cwd: folder, env } },
  ];
  if (action.kind === "shell") {
    const env = Object.fromEntries(variablesIn([action]).map((name) => [variableFor(name), values.get(name) ?? ""]));
    // sudo starts with a clean environment.
    const carried = sudo && needsSudo() ? ["env", ...Object.entries(env).map((pair) => pair.join("="))] : [];
    const [first, ...more] = action.script.split("\n");
    const label = `${sudo ? "sudo " : ""}$ ${first}${more.length > 0 ? ` (and ${more.length} more)` : ""}`;
    return running(label, [...carried, "sh", "-c", withReferences(action.script, action.line)], env);
  }

  const { name } = action;
  const label = [
    ...(sudo ? ["sudo"] : []),
    name,
    ...action.words.map((word) => (/^~\/[\w./-]*$/.test(word) ? word : shellWord(word))),
  ].join(" ");
  const words = action.words
    .filter((word) => name !== "link" || word !== "-f")
    .map((word) => word.replace(VARIABLE, (all, variable: string) => values.get(variable) ?? all));
  const [first = "", second = ""] = words;
  const pathOf = (word: string): string => expand(word, home, folder);
  switch (name) {
    case "link":
      return [
        {
          kind: "link",
          label,
          source: pathOf(first),
          path: pathOf(second),
          replaces: action.words.includes("-f") ? "files" : "nothing",
          folderMode: undefined,
          sudo,
        },
      ];
    case "mkdir":
      return words.map((word) => ({
        kind: "mkdir",
        label: words.length > 1 ? `mkdir ${word}` : label,
        path: pathOf(word),
        sudo,
      }));
    case "ensure_line":
      return [{ kind: "line", label, path: pathOf(first), line: second, sudo }];
    case "dpkg":
    case "package":
    case "brew":
    case "pip":
      return [
        {
          kind: "packages",
          label,
          manager: ({ dpkg: "apt", package: "system", brew: "brew", pip: "pip" } as const)[name],
          names: words,
          sudo,
        },
      ];
    case "wine":
      return running(label, ["wine", first.startsWith("~") ? pathOf(first) : first, ...words.slice(1)]);
    case "remind":
      return [{ kind: "remind", label, text: words.join(" ") }];
    case "define":
    case "noop":
      return [];
  }
}
