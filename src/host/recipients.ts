import { Problem } from "../problem.ts";
import { bodyOf, endingOf, joinLines, splitLines, usualEnding } from "../text/lines.ts";

/** A line of config.ini that lists recipients. Each is as it is written, an SSH key with its comment. */
interface RecipientLine {
  /** Counts from 0. */
  at: number;
  recipients: string[];
}

/** Spaces or commas separate recipients, but an SSH key has spaces of its own. */
export function splitRecipients(value: string): string[] {
  return value.match(/(?:ssh|ecdsa|sk)-[^\s,]+(?:\s+(?!age1|ssh-|ecdsa-|sk-)[^\s,]+)*|[^\s,]+/g) ?? [];
}

/** Without an SSH key's comment. */
export function bareRecipient(written: string): string {
  return written.split(/\s+/).slice(0, 2).join(" ");
}

export function hasRecipient(list: readonly string[], recipient: string): boolean {
  return list.some((each) => bareRecipient(each) === bareRecipient(recipient));
}

function valuesOf(text: string, setting: string): { at: number; value: string }[] {
  let section = "";
  return splitLines(text).flatMap((line, at) => {
    section = /^\s*\[([^\]]*)\]/.exec(line)?.[1]?.trim() ?? section;
    const [, key, , value = ""] = /^\s*([\w.]+)\s*=\s*(["']?)(.*?)\2\s*$/.exec(line) ?? [];
    return (section ? `${section}.${key}` : key)?.toLowerCase() === setting ? [{ at, value }] : [];
  });
}

/** Blocks may give a file several. */
export function recipientLines(text: string): RecipientLine[] {
  return valuesOf(text, "age.recipients").map(({ at, value }) => ({ at, recipients: splitRecipients(value) }));
}

/** `text` with the lists of its lines replaced, in their order. A text that has no such line gets one. */
export function withRecipientLists(text: string, lists: readonly (readonly string[])[]): string {
  const [lines, found, ending] = [splitLines(text), recipientLines(text), usualEnding(text)];
  if (found.length === 0) {
    const line = `recipients = ${lists.flat().join(" ")}${ending}`;
    // Where there are blocks, a header may stand in one.
    const header = /^\s*##/m.test(text) ? -1 : lines.findIndex((each) => each.trim() === "[age]");
    if (header >= 0) return joinLines(lines.toSpliced(header + 1, 0, line));
    return joinLines([...lines, `${text === "" ? "" : ending}[age]${ending}`, line]);
  }
  found.forEach(({ at, recipients }, nth) => {
    const [old, list] = [lines[at] as string, (lists[nth] ?? recipients).join(" ")];
    if (list !== recipients.join(" ")) lines[at] = bodyOf(old).replace(/=.*/, () => `= ${list}`) + endingOf(old);
  });
  return lines.join("");
}

/** Adds to every list, so that each host encrypts for them, whichever block it reads. */
export function withRecipients(text: string, added: readonly string[]): string {
  const lists = recipientLines(text).map(({ recipients }) => recipients);
  const extended = (list: string[]): string[] => [...list, ...added.filter((each) => !hasRecipient(list, each))];
  return withRecipientLists(text, (lists.length > 0 ? lists : [[]]).map(extended));
}

/** A notice for each recipient that only the later of two versions of config.ini has. */
export function newRecipients(before: string, after: string): Problem[] {
  const all = (text: string): string[] => [
    ...recipientLines(text).flatMap(({ recipients }) => recipients),
    ...valuesOf(text, "gpg.recipient").flatMap(({ value }) => value.split(/\s*,\s*/).filter(Boolean)),
  ];
  const known = all(before);
  const hints = ["to let it read what is encrypted already: dotmgr reencrypt", "if it is not yours, remove it here"];
  return all(after)
    .filter((recipient) => !hasRecipient(known, recipient))
    .map((recipient) => new Problem(`new recipient ${recipient} can read what is encrypted from now on`, { hints }));
}
