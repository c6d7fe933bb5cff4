import { placementOf } from "../attributes/attributes.ts";
import { clausesOf } from "../attributes/header.ts";
import { attributesFrom, parseRules, type Rule } from "../attributes/rules.ts";
import type { Condition } from "../blocks/condition.ts";
import type { Outline } from "../blocks/parse.ts";
import { settingsFor, targetOf } from "../config/file-settings.ts";
import { type ListedHost, listedHosts, outlineOf } from "../config/hosts.ts";
import { readTags } from "../config/load.ts";
import { bytesAt, foundAt } from "../disk/read.ts";
import { parseExternals } from "../externals/conf.ts";
import type { Found } from "../files/content.ts";
import { isCipher } from "../files/content.ts";
import { HOOKED_ACTIONS } from "../hooks/events.ts";
import { EXTERNALS_NAME, FILES_NAME, HOOKS_FOLDER, nameIn } from "../host/places.ts";
import { isAutomatic } from "../host/tags.ts";
import { jsonProblem } from "../layers/json/layer.ts";
import { ignoreWarnings, type Setting } from "../layers/layer.ts";
import { lensFor, loadLayers } from "../layers/lens.ts";
import { cutSection } from "../placements/section.ts";
import { markerLine } from "../plan/settle.ts";
import { asProblem, Problem } from "../problem.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { type Target, targetCollisions } from "../repository/targets.ts";
import { configText, decode } from "../text/encoding.ts";
import { didYouMean } from "../text/nearest.ts";

/** Throws for a fault in a specialized file whose format only the caller knows. */
export type OwnCheck = (name: string, specific: Buffer, tags: readonly string[]) => void;

const EVENTS = HOOKED_ACTIONS.flatMap((action) => [`before-${action}`, `after-${action}`]);

function unknownTags({ blocks, header }: Outline, known: readonly string[]): Problem[] {
  const conditions: { condition: Condition | undefined; line: number }[] = [
    ...(header ? clausesOf(header) : []),
    ...blocks.flatMap(({ branches }) => branches.map(({ condition, at }) => ({ condition, line: at + 1 }))),
  ];
  return conditions.flatMap(({ condition = [], line }) =>
    condition
      .flat()
      .filter(({ tag, user }) => !known.includes(tag) && !isAutomatic(tag) && !(user !== undefined && tag === "*"))
      .map(({ tag }) => new Problem(`no host has the tag "${tag}"`, { line, hints: didYouMean(tag, known) })),
  );
}

async function problemsOf(
  name: string,
  generic: Found,
  setting: Setting,
  known: readonly string[],
  checkOwn: OwnCheck,
): Promise<Problem[]> {
  const { attributes } = setting;
  if (attributes.encrypt && generic.content.kind === "file") {
    return isCipher(generic.content)
      ? []
      : [new Problem("is marked encrypt, but stored as plain text", { hints: ["encrypt it: dotmgr -A --encrypt"] })];
  }
  if (attributes.raw || generic.content.kind !== "file") return [];
  const found = outlineOf(generic.content, attributes);
  const line = markerLine(generic.content);
  const problems = [
    ...(line === undefined ? [] : [new Problem("conflict markers", { line })]),
    ...(found ? [...found.warnings, ...unknownTags(found, known)] : []),
  ];
  if (placementOf(attributes) === "none") return problems;
  if (attributes.template) {
    // Rendering needs each machine's own values and secrets, so only the syntax is checked.
    (await import("../layers/template/stack.ts")).blocksAndTemplate(setting).check(configText(generic.content.bytes));
    return problems;
  }
  await loadLayers(setting);
  const specific = lensFor(setting).specialize(generic.content.bytes, ignoreWarnings);
  checkOwn(name, specific, setting.audience.tags);
  if (name === EXTERNALS_NAME) problems.push(...parseExternals(configText(specific), "", "/home").problems);
  const event = nameIn(HOOKS_FOLDER, name)?.split("/")[0];
  if (event !== undefined && !EVENTS.includes(event))
    problems.push(new Problem(`"${event}" is no event, so this hook never runs`, { hints: didYouMean(event, EVENTS) }));
  if (attributes.section) cutSection(Buffer.alloc(0), "#").embed(specific);
  const invalid = attributes.json && !attributes.section ? jsonProblem(decode(specific)?.text ?? "") : undefined;
  return invalid ? [...problems, invalid] : problems;
}

function sortedRules(text: string, file: string): { problems: Problem[]; sound: Rule[] } {
  const rules = parseRules(text, file);
  return { problems: rules.flatMap(({ problem }) => problem ?? []), sound: rules.filter(({ problem }) => !problem) };
}

/** Everything that would go wrong on any host. A problem that only some hosts have names them. */
export async function inspect(
  snapshot: Snapshot,
  names: readonly string[],
  checkOwn: OwnCheck,
): Promise<{ problems: Problem[]; hosts: number }> {
  const { places, options } = snapshot;
  const tagsFile = await readTags(snapshot);
  const listed = await listedHosts(tagsFile);
  const hosts =
    listed.length > 0 ? listed : await listedHosts({ ...tagsFile, hosts: [{ name: options.host, tags: [], line: 0 }] });
  const known = [...new Set(hosts.flatMap(({ audience }) => audience.tags))];
  const findings = new Map<string, { problem: Problem; hosts: Set<string> }>();
  const note = (problem: Problem, host: ListedHost): void => {
    const key = `${problem.file}:${problem.line}:${problem.message}`;
    findings.set(key, { problem, hosts: (findings.get(key)?.hosts ?? new Set<string>()).add(host.name) });
  };

  const rulesPath = `${places.repository}/${FILES_NAME}`;
  const rulesByText = new Map<string, { problems: Problem[]; sound: Rule[] }>();
  const views = hosts.map((host) => {
    let text = "";
    try {
      text = configText(
        lensFor({ audience: host.audience, attributes: { comment: "#" } }).specialize(
          bytesAt(rulesPath) ?? Buffer.alloc(0),
          ignoreWarnings,
        ),
      );
    } catch (error) {
      note(asProblem(error, rulesPath), host);
    }
    const { problems, sound } = rulesByText.get(text) ?? sortedRules(text, rulesPath);
    rulesByText.set(text, { problems, sound });
    for (const problem of problems) note(problem, host);
    return {
      host,
      settingOf: settingsFor(places, host.audience, (path) => attributesFrom(sound, path), []),
      claims: [] as Target[],
    };
  });

  for (const name of names) {
    const path = `${places.repository}/${name}`;
    const generic = foundAt(path);
    for (const { host, settingOf, claims } of generic ? views : []) {
      let file = path;
      try {
        const setting = settingOf(name, generic);
        const target = targetOf(places, name, setting.attributes);
        if (placementOf(setting.attributes) !== "none") claims.push([name, target]);
        for (const problem of await problemsOf(name, generic as Found, setting, known, checkOwn))
          note(problem.in(path), host);
        // Markers can be seen only in this machine's own file.
        file = target;
        if (placementOf(setting.attributes) === "section") cutSection(bytesAt(target) ?? Buffer.alloc(0), "#");
      } catch (error) {
        note(asProblem(error, file), host);
      }
    }
  }
  for (const { host, claims } of views)
    for (const problem of targetCollisions(claims, places.home).values()) note(problem, host);

  const problems = [...findings.values()].map(({ problem, hosts: affected }) =>
    affected.size < hosts.length ? problem.in("", `on ${[...affected].join(", ")}`) : problem,
  );
  return { problems: [...tagsFile.problems, ...problems], hosts: hosts.length };
}
