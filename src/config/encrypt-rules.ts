import { parseRules } from "../attributes/rules.ts";
import { outline } from "../blocks/parse.ts";
import { bytesAt } from "../disk/read.ts";
import { FILES_NAME } from "../files/names.ts";
import type { Places } from "../host/places.ts";
import { decode } from "../text/encoding.ts";
import { splitLines } from "../text/lines.ts";
import { fixedAttributesOf } from "./file-settings.ts";

/** Tells the files that some host encrypts, where blocks decide on that. All hosts share what is stored. */
export function readEncryptRules({ repository }: Places): (name: string) => boolean {
  const bytes = bytesAt(`${repository}/${FILES_NAME}`);
  const text = (bytes && decode(bytes)?.text) ?? "";
  const blocks = text.includes("encrypt") ? (outline(text, "#")?.blocks ?? []) : [];
  const branches = blocks.flatMap((block) => block.branches);
  const inBlock = (index: number): boolean => branches.some(({ at, until }) => at < index && index < until);
  const lines = branches.length > 0 ? splitLines(text).map((line) => (line.includes("encrypt") ? line : "\n")) : [];
  if (!lines.some((line, at) => line !== "\n" && inBlock(at))) return () => false;

  const rules = parseRules(lines.join(""), FILES_NAME).flatMap(({ assignments, covers, line }) => {
    const encrypt = assignments.findLast(([name]) => name === "encrypt");
    // A block can ask for encryption, but can take it back only for its own hosts.
    return encrypt && (encrypt[1] || !inBlock(line - 1)) ? [{ covers, encrypt: encrypt[1] === true }] : [];
  });
  return (name) => !fixedAttributesOf(name) && rules.findLast(({ covers }) => covers(name))?.encrypt === true;
}
