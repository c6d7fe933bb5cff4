import ignore from "ignore";
import { quoteWord } from "../../attributes/attributes.ts";
import { patternFor } from "../../attributes/editing.ts";
import { attempt, Problem } from "../../problem.ts";
import { parseData, type Table, valueAt } from "../../text/data.ts";
import type { Finding } from "../imported.ts";
import { ALWAYS, type Tags, withBlocks } from "./conditions.ts";
import { conditionalLines, type Line } from "./lines.ts";
import type { Special } from "./source.ts";
import type { Node } from "./syntax.ts";
import { formatOf } from "./variables.ts";

interface Listed {
  lines: string[];
  findings: Finding[];
}

function unconverted({ source }: Special, line: number | undefined, reason: string): Finding {
  return { verdict: "needs a look", source, line, reason, incomplete: true };
}

function expandBraces(pattern: string): string[] {
  const [, before, choices, after] = /^(.*?)\{([^{}]*)\}(.*)$/.exec(pattern) ?? [];
  return choices === undefined
    ? [pattern]
    : choices.split(",").flatMap((choice) => expandBraces(`${before}${choice}${after}`));
}

/**
 * .chezmoiignore or .chezmoiremove as rules. Where a condition has no tags, the safe side is taken: the files are
 * ignored on every host, and removed on none. `hooks` maps the scripts' paths in chezmoi to their new names.
 */
export function convertPatterns(
  special: Special,
  nodes: Node[],
  booleans: ReadonlySet<string>,
  hooks: ReadonlyMap<string, string>,
): Listed & { certain: boolean } {
  const findings: Finding[] = [];
  const rules: { text: string; tags: Tags; exception: boolean }[] = [];
  let certain = true;
  for (const { text, tags, line, computed } of conditionalLines(nodes, booleans)) {
    const given = text.replace(/(^|\s)#.*/, "").trim();
    if (given === "" && (!computed || text.trim().startsWith("#"))) continue;
    const exception = given.startsWith("!");
    const safe = (special.role === "ignore") !== exception;
    if (computed) {
      certain &&= !safe;
      findings.push(unconverted(special, line, "this pattern is computed, and was left out"));
      continue;
    }
    if (!tags)
      findings.push(
        unconverted(
          special,
          line,
          `no tags can say when "${given}" applies, so it now applies ${safe ? "on every host" : "nowhere"}`,
        ),
      );
    for (const pattern of tags || safe ? expandBraces(`/${special.folder}${given.replace(/^!?\/?|\/$/g, "")}`) : []) {
      const scripts =
        special.role === "ignore"
          ? [...hooks]
              .filter(([path]) => ignore({ ignorecase: false }).add(pattern).ignores(path))
              .map(([, name]) => patternFor(name))
          : [];
      for (const each of pattern.startsWith("/.chezmoiscripts") ? scripts : [pattern, ...scripts]) {
        rules.push({
          text: `${quoteWord(each)} ${exception ? "-" : ""}${special.role}`,
          tags: tags ?? ALWAYS,
          exception,
        });
      }
    }
  }
  // In chezmoi an exception wins wherever it stands; in files.conf the last line does.
  return {
    lines: withBlocks(
      rules.sort((a, b) => Number(a.exception) - Number(b.exception)),
      "##",
    ),
    findings,
    certain,
  };
}

const KINDS: Record<string, string> = {
  file: "file",
  archive: "archive",
  "archive-file": "archive",
  "git-repo": "git",
};
const HANDLED = [
  "type",
  "url",
  "stripComponents",
  "executable",
  "path",
  "checksum",
  "refreshPeriod",
  "exact",
  "clone",
  "pull",
  "format",
];

function externalLine(target: string, entry: Table): string {
  const { type, url, stripComponents, executable, path } = entry;
  const foreign = Object.keys(entry).find((key) => !HANDLED.includes(key));
  const sha256 = valueAt(entry, "checksum.sha256");
  if (foreign || (entry.checksum && !sha256)) throw new Problem(`${foreign ?? "this checksum"} has no counterpart`);
  if (typeof type !== "string" || !Object.hasOwn(KINDS, type) || typeof url !== "string")
    throw new Problem("it lacks a type or a URL");
  if (/\.(rar|7z)$/.test(url) && type !== "file") throw new Problem("only tar and zip archives can be read");
  const ref = /(?:^| )(?:--branch[ =]|-b )(\S+)/.exec([valueAt(entry, "clone.args") ?? []].flat().join(" "))?.[1];
  const options = [
    ref && `ref=${ref}`,
    sha256 && `sha256=${sha256}`,
    stripComponents && `strip=${stripComponents}`,
    path && `member=${path}`,
    executable && "executable",
  ];
  return [target, KINDS[type] as string, url, ...options.filter((option) => typeof option === "string")]
    .map(quoteWord)
    .join(" ");
}

export function convertExternals(special: Special, nodes: Node[], booleans: ReadonlySet<string>): Listed {
  const format = formatOf(special.name);
  const groups: Line[][] = [];
  for (const line of conditionalLines(nodes, booleans).filter(
    ({ text, computed }) => computed || !/^\s*#/.test(text),
  )) {
    const open = groups.at(-1)?.[0]?.text.trim().slice(0, -1);
    const starts =
      format === "toml"
        ? /^\s*\[["'\w]/.test(line.text) && !line.text.trim().startsWith(`${open}.`)
        : format !== "json" && /^\S/.test(line.text);
    if (starts || groups.length === 0) groups.push([]);
    groups.at(-1)?.push(line);
  }

  const findings: Finding[] = [];
  const lines: { text: string; tags: Tags }[] = [];
  for (const group of groups) {
    const { line, tags } = group[0] as Line;
    const orLeftOut = (work: () => undefined): void => {
      const problem = attempt(work);
      if (problem) findings.push(unconverted(special, line, `this external was left out: ${problem.message}`));
    };
    orLeftOut(() => {
      if (group.some((each) => each.computed || JSON.stringify(each.tags) !== JSON.stringify(tags)))
        throw new Problem("part of it is computed");
      if (!tags) throw new Problem("no tags can say when it applies");
      for (const [target, entry] of Object.entries(parseData(group.map(({ text }) => text).join("\n"), format))) {
        orLeftOut(() => {
          lines.push({ text: externalLine(special.folder + target, (entry ?? {}) as Table), tags });
          findings.push({
            verdict: "converted",
            source: special.source,
            line,
            reason: `the external ${target}, which only --refresh updates`,
          });
        });
      }
    });
  }
  return { lines: withBlocks(lines, "##"), findings };
}
