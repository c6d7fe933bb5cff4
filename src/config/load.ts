import type { Rule } from "../attributes/rules.ts";
import { outline } from "../blocks/parse.ts";
import { unspecializeLines } from "../blocks/specialize.ts";
import { bytesAt, statOf } from "../disk/read.ts";
import { fileOf, type Version } from "../files/content.ts";
import { expand, FILES_NAME, LOCAL_SETTINGS_NAME, SETTINGS_NAME, TAGS_NAME } from "../host/places.ts";
import type { Settings } from "../host/settings.ts";
import { detectSystem, systemTags, userName } from "../host/system.ts";
import { listedName, parseTags, type TagsFile, tagsOf } from "../host/tags.ts";
import { ignoreWarnings, type Setting } from "../layers/layer.ts";
import { loadLayers } from "../layers/lens.ts";
import { liveOf } from "../plan/managed-file.ts";
import { settleSpecialize } from "../plan/settle.ts";
import { Problem, within } from "../problem.ts";
import { readGeneric } from "../read/generic.ts";
import { pathsOf, survey } from "../repository/managed-file.ts";
import { planOptions, type Snapshot } from "../repository/snapshot.ts";
import { requireCheckedOut } from "../repository/stored-forms.ts";
import { unlinkableFolders } from "../state/marks.ts";
import { fingerprint } from "../text/checksum.ts";
import { configText, guessedLine } from "../text/encoding.ts";
import { type RuleSet, settingsFor } from "./file-settings.ts";

export interface ConfigFile {
  path: string;
  text: string;
  /** A line that is neither UTF-8 nor UTF-16, so that its accented letters are guesses. */
  guessed?: number | undefined;
}

const RAW: Setting = { audience: { user: "", tags: [] }, attributes: { raw: true } };

export function configAt(path: string, bytes = bytesAt(path)): ConfigFile | undefined {
  return bytes && { path, text: within(path, () => configText(bytes)), guessed: guessedLine(bytes) };
}

/** The text of a file whose words become paths, commands or values, where a guessed letter would do harm. */
export function exactText({ path, text, guessed }: ConfigFile): string {
  if (guessed === undefined) return text;
  throw new Problem("this file is not UTF-8, so this line would be misread", {
    file: path,
    line: guessed,
    hints: ["save it as UTF-8"],
  });
}

/** A configuration file as home will have it after -S, so that a pulled change takes effect in the same run. */
export async function upcoming(snapshot: Snapshot, name: string, setting: Setting): Promise<ConfigFile | undefined> {
  const paths = pathsOf(snapshot, name);
  const { lensFor, force } = planOptions(snapshot);
  const generic = bytesAt(paths.repository);
  const atHome = snapshot.options.bootstrap ? undefined : bytesAt(paths.home);
  if (generic || atHome) await loadLayers(setting);
  if (!atHome) {
    if (generic) within(paths.repository, () => requireCheckedOut(fileOf(generic), Problem));
    const specific = generic && within(paths.repository, () => lensFor(setting).specialize(generic, ignoreWarnings));
    return specific && configAt(paths.repository, specific);
  }
  try {
    const found = await survey(snapshot, name, () => setting);
    if (found.base && found.home.kind !== "foreign") {
      const versions = { ...found, live: liveOf(found, force) };
      const settled = settleSpecialize(versions, setting, {
        name,
        lensFor,
        force,
        warn: ignoreWarnings,
        intent: "unattended",
      });
      if (settled.kind === "removed") return undefined;
      if (settled.kind !== "untouched" && settled.live.content.kind === "file")
        return configAt(paths.home, settled.live.content.bytes);
    }
  } catch (error) {
    // A conflict leaves the live file in force, and is reported when the file's own turn comes.
    if (!(error instanceof Problem)) throw error;
  }
  return configAt(paths.home, atHome);
}

export function tagsPath({ places, options }: Pick<Snapshot, "places" | "options">): string {
  const [generic, atHome] = [`${places.repository}/${TAGS_NAME}`, `${places.home}/${TAGS_NAME}`];
  if (options.bootstrap) return generic;
  if (process.env.DOTMGR_TAG_CONF) return expand(process.env.DOTMGR_TAG_CONF, places.home);
  return !bytesAt(atHome) && bytesAt(generic) ? generic : atHome;
}

export interface Config {
  tagsFile: TagsFile;
  settings: Settings;
  /** The setting of a file without attributes. */
  plain: Setting;
  /** Stands for all that settings are derived from. */
  key: string;
  rules: Rule[];
  attributesOf: RuleSet;
  settingOf(name: string, generic?: Version): Setting;
  /** Set while a broken line in tags.conf may be this host's. */
  tagsInDoubt: boolean;
}

export async function readTags(snapshot: Snapshot): Promise<TagsFile> {
  const path = tagsPath(snapshot);
  const elsewhere = !path.endsWith(`/${TAGS_NAME}`) || !Object.values(pathsOf(snapshot, TAGS_NAME)).includes(path);
  const file = elsewhere ? configAt(path) : await upcoming(snapshot, TAGS_NAME, RAW);
  if (elsewhere && !file) throw new Problem("DOTMGR_TAG_CONF names a file that does not exist", { file: path });
  return parseTags(file?.text ?? "", file?.path ?? path);
}

/** `amend` pictures files.conf as it is about to be rewritten. */
export async function loadConfig(snapshot: Snapshot, amend?: (rules: string) => string): Promise<Config> {
  const { options, report } = snapshot;
  const tagsFile = await readTags(snapshot);
  const { known, tags } = tagsOf(tagsFile.hosts, options.host, systemTags(await detectSystem()));
  tagsFile.problems.forEach(report.fail);
  if (!known && tagsFile.problems.length === 0 && !(snapshot.standalone && tagsFile.hosts.length === 0)) {
    const hints = [`add this line, with its tags after the colon:   ${listedName(options.host)}:`];
    report.warn(
      new Problem(`host "${options.host}" is not listed, so it has only automatic tags`, {
        file: tagsPath(snapshot),
        hints,
      }),
    );
  }
  const plain: Setting = { audience: { user: userName(process.env), tags }, attributes: {} };
  const written = await upcoming(snapshot, FILES_NAME, { ...plain, attributes: { comment: "#" } });
  const text = amend?.(written?.text ?? "") ?? written?.text ?? "";
  const reader = text === "" ? undefined : await import("../attributes/rules.ts");
  const rules = reader?.parseRules(text, written?.path ?? FILES_NAME) ?? [];
  for (const { problem } of rules) if (problem) report.fail(problem);
  const attributesOf = reader && ((path: string) => reader.attributesFrom(rules, path));
  const unlinkable = unlinkableFolders(snapshot.places);
  const shared = await upcoming(snapshot, SETTINGS_NAME, plain);
  const hasSettings = shared !== undefined || statOf(`${snapshot.places.home}/${LOCAL_SETTINGS_NAME}`) !== undefined;
  return {
    tagsFile,
    plain,
    settings: hasSettings
      ? (await import("./settings.ts")).settingsWith(snapshot, shared, plain)
      : { vars: new Map(), ask: new Map() },
    rules,
    attributesOf: attributesOf ?? (() => ({})),
    key: fingerprint(JSON.stringify([plain, text, unlinkable, snapshot.trusted()])),
    settingOf: settingsFor(
      snapshot.places,
      plain.audience,
      attributesOf,
      unlinkable,
      reader && everyHostsRules(reader, text, plain),
    ),
    tagsInDoubt: tagsFile.problems.length > 0 && (!known || tagsOf(tagsFile.broken, options.host, []).known),
  };
}

/** The `encrypt` rules of all branches. They are read only for a file that is ciphertext. */
function everyHostsRules(
  reader: typeof import("../attributes/rules.ts"),
  text: string,
  { audience }: Setting,
): RuleSet {
  let rules: Rule[] | undefined;
  return (path) => {
    const found = rules ? undefined : outline(text, "#");
    rules ??= reader
      .parseRules(found ? unspecializeLines(found, audience).join("") : "", FILES_NAME)
      .filter(({ assignments }) => assignments.some(([name, value]) => name === "encrypt" && value));
    return reader.attributesFrom(rules, path);
  };
}

/** Like `upcoming`, for a file that rules and headers may apply to, and which may so be a template. */
export async function configFile(snapshot: Snapshot, config: Config, name: string): Promise<ConfigFile | undefined> {
  const { setting } = await readGeneric(snapshot, name, config.settingOf);
  return setting.attributes.ignore ? undefined : upcoming(snapshot, name, setting);
}
