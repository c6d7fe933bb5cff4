import { dirname } from "node:path";
import { ruleFor } from "../../attributes/editing.ts";
import { headerOf } from "../../attributes/header.ts";
import { outline } from "../../blocks/parse.ts";
import { type Content, type Found, fileOf, textOf } from "../../files/content.ts";
import { HOOKS_FOLDER } from "../../files/names.ts";
import { attempt, Problem } from "../../problem.ts";
import { lineAt } from "../../text/lines.ts";
import { type ImportedFiles, note, nothingImported, unconverted } from "../imported.ts";
import { negated, withBlocks } from "./conditions.ts";
import { convertTemplate, type GoTemplate, readGoTemplate } from "./convert.ts";
import { constantLink } from "./links.ts";
import { convertExternals, convertPatterns } from "./lists.ts";
import { modeWords } from "./names.ts";
import { Partials } from "./partials.ts";
import { importSettings } from "./settings.ts";
import { readSource, type Source, type SourceEntry } from "./source.ts";
import { Unconvertible } from "./syntax.ts";
import { readVariables, type Variables } from "./variables.ts";

export function importChezmoi(directory: string, home: string, host: string): ImportedFiles {
  return new Conversion(readSource(directory), home).run(host);
}

/** Whether dotmgr would find blocks or a header in what is only text to chezmoi. */
function looksMarkedUp(content: Content): boolean {
  try {
    return (
      content.kind === "file" && (outline(textOf(content) ?? "") !== undefined || headerOf(content.bytes) !== undefined)
    );
  } catch {
    return true;
  }
}

class Conversion {
  private readonly imported = nothingImported();
  /** Each Go template by its source, or why it can't be read. */
  private readonly templates = new Map<string, GoTemplate | Problem>();
  private readonly variables: Variables;
  private readonly partials: Partials;
  private readonly hooks = new Map<string, string>();

  constructor(
    private readonly source: Source,
    home: string,
  ) {
    const texts = [
      ...source.entries
        .filter(({ has }) => has.has("template") && !has.has("encrypted"))
        .map((entry) => [entry.source, textOf(entry.found?.content)] as const),
      ...source.specials
        .filter(({ role }) => role !== "data" && role !== "config")
        .map(({ source: path, text }) => [path, text] as const),
    ];
    for (const [path, text] of texts)
      this.templates.set(
        path,
        attempt(() => (text === undefined ? new Unconvertible("it is no text") : readGoTemplate(text))),
      );
    this.variables = readVariables(
      source,
      [...this.templates.values()].flatMap((each) => (each instanceof Problem ? [] : [each.nodes])),
      home,
    );
    this.partials = new Partials(this.imported, source, this.templates, this.variables.booleans);
  }

  run(host: string): ImportedFiles {
    const { imported, source, variables } = this;
    imported.findings.push(...variables.findings);
    for (const entry of source.entries) if (entry.found) this.file(entry, entry.found);
    for (const { role, name } of source.specials)
      if (role === "templates") attempt(() => this.partials.partial(name, false));

    let certain = true;
    const listed: string[] = [];
    for (const special of source.specials.filter(({ role }) => ["ignore", "remove", "external"].includes(role))) {
      const template = this.templates.get(special.source) as GoTemplate | Problem;
      if (template instanceof Problem) {
        this.imported.findings.push(unconverted(special.source, template, "none of it was converted"));
        certain = false;
      } else if (special.role === "external") {
        const { lines, findings } = convertExternals(special, template.nodes, variables.booleans);
        imported.externals.push(...lines);
        imported.findings.push(...findings);
        certain &&= findings.every(({ incomplete }) => !incomplete);
      } else {
        const converted = convertPatterns(special, template.nodes, variables.booleans, this.hooks);
        listed.push(...converted.lines);
        imported.findings.push(
          { verdict: "converted", source: special.source, reason: `now ${special.role} rules in files.conf` },
          ...converted.findings,
        );
        certain &&= converted.certain;
      }
    }
    for (const entry of source.entries)
      if (!entry.found && !entry.target.startsWith(".chezmoiscripts")) this.folder(entry, certain);
    imported.rules.push(...listed);
    this.noteHookOrder();
    importSettings(imported, source, variables, this.partials.used, host);
    for (const [path, reason] of source.skipped) note(imported, "skipped", path, reason);
    return imported;
  }

  /** `certain` says that all ignore patterns and externals are known, without which `exact` could remove too much. */
  private folder(entry: SourceEntry, certain: boolean): void {
    const { has, target, source, isEmpty } = entry;
    const inExact = this.source.entries.some((other) => other.has.has("exact") && other.target === dirname(target));
    const mode = modeWords(entry, true);
    const words = has.has("remove")
      ? ["remove"]
      : [
          ...(mode.length === 0 && isEmpty ? ["mode=755"] : mode),
          ...(certain ? exactness(has.has("exact"), inExact) : []),
        ];
    if (has.has("exact") && !certain)
      this.imported.findings.push(
        unconverted(
          source,
          new Unconvertible("exact was left off"),
          "it could remove what an unconverted pattern or external provides",
        ),
      );
    if (has.has("readonly"))
      note(
        this.imported,
        "needs a look",
        source,
        "a folder stays writable for its owner, since dotmgr must put links in it",
      );
    if (words.length > 0) this.imported.rules.push(ruleFor(`${target}/`, words));
  }

  private file(entry: SourceEntry, { content }: Found): void {
    const { has, source, target } = entry;
    const { imported } = this;
    const skip = (reason: string): void => note(imported, "skipped", source, reason);
    if (has.has("remove")) {
      imported.rules.push(ruleFor(target, ["remove"]));
      note(imported, "converted", source, "now a remove rule");
    } else if (!has.has("run") && target.startsWith(".chezmoiscripts/")) skip("it is no script");
    else if (textOf(content)?.trim() === "" && !["empty", "create"].some((prefix) => has.has(prefix)))
      skip("it is empty, so chezmoi does not deploy it");
    else {
      const name = has.has("run") ? this.hookName(entry) : target;
      const words = [
        ...modeWords(entry, false),
        ...["create", "modify"].filter((prefix) => has.has(prefix)),
        ...(has.has("encrypted") ? ["encrypt"] : []),
      ];
      const file = { name, source, content, executable: has.has("executable") || has.has("run"), words };
      const converted = attempt(() => this.converted(entry, name, content));
      if (converted instanceof Problem) {
        const kept = this.source.entries.some((other) => other !== entry && other.target === target)
          ? `${name}.unconverted`
          : name;
        imported.files.push({ ...file, name: kept, words: [...words, "raw", "ignore"] });
        this.imported.findings.push(unconverted(source, converted, `kept as ${kept}, marked ignore`));
      } else
        imported.files.push({
          ...file,
          ...converted,
          executable: file.executable && converted.content.kind !== "link",
          words: [...words, ...converted.words],
        });
    }
  }

  private converted(
    { has, source }: SourceEntry,
    name: string,
    content: Content,
  ): { content: Content; words: string[]; reason?: string } {
    const text = textOf(content);
    if (has.has("encrypted") && has.has("template"))
      throw new Unconvertible("an encrypted template can't be read without running its decryption");
    if (has.has("modify") && text?.includes("chezmoi:modify-template"))
      throw new Unconvertible("a modify template has no counterpart; local= or section may serve", {
        line: lineAt(text, text.indexOf("chezmoi:modify-template")),
      });
    if (has.has("run") && /\.(ps1|bat|cmd)$/.test(name) && !text?.includes("#!"))
      throw new Unconvertible("a hook needs a #! line or sh, so Windows scripts have no counterpart", { line: 1 });
    const variable = has.has("run") || has.has("modify") ? /\$\{?(CHEZMOI\w*)/.exec(text ?? "") : undefined;
    if (variable)
      throw new Unconvertible(`only chezmoi sets $${variable[1]}`, { line: lineAt(variable.input, variable.index) });
    const template = this.templates.get(source);
    if (template instanceof Problem) throw template;

    if (has.has("symlink")) {
      const link = template ? constantLink(template.nodes, name, this.variables.booleans) : undefined;
      this.imported.rules.push(
        ...withBlocks([{ text: ruleFor(name, ["ignore"]), tags: negated(link?.tags) ?? [] }], "##"),
      );
      return { content: { kind: "link", target: link?.target ?? text?.trim() ?? "" }, words: [], reason: "as a link" };
    }
    if (!template) return { content, words: looksMarkedUp(content) ? ["raw"] : [] };
    const { text: result, words, reason } = convertTemplate(template, name, this.partials.surroundings());
    return { content: fileOf(Buffer.from(result)), words, reason };
  }

  private hookName({ has, name, target }: SourceEntry): string {
    const folder = `${HOOKS_FOLDER}/${has.has("before") ? "before" : "after"}-specialize`;
    const kind = ["once", "onchange"].find((prefix) => has.has(prefix));
    const candidates = [
      name,
      target.replace(/^\.chezmoiscripts\//, "").replaceAll("/", "-"),
      `${name}-${this.hooks.size}`,
    ].map((each) => `${folder}/${kind ? `${kind}-` : ""}${each}`);
    const hook = candidates.find((each) => ![...this.hooks.values()].includes(each)) as string;
    this.hooks.set(target, hook);
    return hook;
  }

  /** Hooks run in the order of their whole names, where chezmoi leaves `once_` and `onchange_` aside. */
  private noteHookOrder(): void {
    const byChezmoi = [...this.hooks].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, hook]) => hook);
    for (const folder of new Set(byChezmoi.map(dirname))) {
      const names = byChezmoi.filter((hook) => dirname(hook) === folder);
      if (names.join() !== names.toSorted().join())
        note(this.imported, "needs a look", folder, "these hooks run in name order, which is not the order they had");
    }
  }
}

function exactness(isExact: boolean, inExact: boolean): string[] {
  if (isExact) return ["exact"];
  return inExact ? ["-exact"] : [];
}
