import { outline } from "../blocks/parse.ts";
import { bytesAt } from "../disk/read.ts";
import { FILES_NAME, type Places } from "../host/places.ts";
import { Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { decode } from "../text/encoding.ts";
import { splitLines } from "../text/lines.ts";
import { pathArgument } from "../text/shell.ts";
import { settingsFor } from "./file-settings.ts";

type Verdicts = (name: string) => boolean;

async function readVerdicts(places: Places): Promise<Verdicts> {
  const bytes = bytesAt(`${places.repository}/${FILES_NAME}`);
  const text = (bytes && decode(bytes)?.text) ?? "";
  const branches = text.includes("encrypt")
    ? (outline(text, "#")?.blocks.flatMap((block) => block.branches) ?? [])
    : [];
  const inBlock = (index: number): boolean => branches.some(({ at, until }) => at < index && index < until);
  const lines = branches.length > 0 ? splitLines(text).map((line) => (line.includes("encrypt") ? line : "\n")) : [];
  if (!lines.some((line, at) => line !== "\n" && inBlock(at))) return () => false;

  const { parseRules } = await import("../attributes/rules.ts");
  const rules = parseRules(lines.join(""), FILES_NAME).flatMap(({ assignments, covers, line }) => {
    const encrypt = assignments.findLast(([name]) => name === "encrypt");
    // A block can ask for encryption, but can take it back only for its own hosts.
    return encrypt && (encrypt[1] || !inBlock(line - 1)) ? [{ covers, encrypt: encrypt[1] === true }] : [];
  });
  const ruleSet = (name: string): { encrypt: boolean } => ({
    encrypt: rules.findLast(({ covers }) => covers(name))?.encrypt === true,
  });
  const settingOf = settingsFor(places, { user: "", tags: [] }, ruleSet, []);
  return (name) => settingOf(name).attributes.encrypt === true;
}

const verdictsByRun = new WeakMap<Run, Promise<Verdicts>>();

/** Whether files.conf, where blocks decide on encryption, has any host encrypt this file. All hosts share what is stored. */
export async function isEncryptedInABlock(run: Run, name: string): Promise<boolean> {
  const verdicts = verdictsByRun.get(run) ?? readVerdicts(run.places);
  verdictsByRun.set(run, verdicts);
  return (await verdicts)(name);
}

export function plainTextRefused(name: string): Problem {
  return new Problem("files.conf has other hosts encrypt this file, so its plain text stays out of the repository", {
    hints: [`encrypt it here too: dotmgr -A --encrypt ${pathArgument(name)}`],
  });
}
