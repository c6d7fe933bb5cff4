import { hasRecipient, recipientLines, withRecipientLists } from "../host/recipients.ts";
import { splitLines } from "../text/lines.ts";
import { merge } from "../text/merge.ts";

/** What either side added is in, and what either side removed is out. */
function mergeSets(base: readonly string[], mine: readonly string[], theirs: readonly string[]): string[] {
  return [
    ...theirs.filter((each) => hasRecipient(mine, each) || !hasRecipient(base, each)),
    ...mine.filter((each) => !hasRecipient(theirs, each) && !hasRecipient(base, each)),
  ];
}

/** The text without its one list, and without the header and blank line that were written for it. */
function withoutList(text: string): string {
  const [lines, [list]] = [splitLines(text), recipientLines(text)];
  if (!list) return text;
  const next = lines.slice(list.at + 1).find((line) => line.trim() !== "") ?? "[";
  let from = list.at;
  if (lines[from - 1]?.trim() === "[age]" && next.trimStart().startsWith("["))
    from -= lines[from - 2]?.trim() === "" ? 2 : 1;
  return lines.toSpliced(from, list.at + 1 - from).join("");
}

/** Merges three versions of config.ini, its recipients as a set. Undefined if anything else is in dispute. */
export function mergeRecipients(...texts: [base: string, mine: string, theirs: string]): string | undefined {
  const lists = texts.map((text) => recipientLines(text).map(({ recipients }) => recipients));
  const count = Math.max(...lists.map(({ length }) => length));
  const areKeys = lists.flat(2).every((each) => /^(?:age1|ssh-)/.test(each));
  if (count === 0 || !areKeys || lists.some(({ length }) => length !== count && (length > 0 || count > 1)))
    return undefined;
  const [base = [], mine = [], theirs = []] = lists;
  const sets = Array.from({ length: count }, (_, at) => mergeSets(base[at] ?? [], mine[at] ?? [], theirs[at] ?? []));
  const mergedAfter = (prepare: (text: string) => string): string | undefined => {
    const merged = merge(prepare(texts[0]), prepare(texts[1]), prepare(texts[2]));
    return merged.kind === "merged" ? merged.text : undefined;
  };

  const inPlace = mergedAfter((text) => (recipientLines(text).length > 0 ? withRecipientLists(text, sets) : text));
  if (inPlace !== undefined && recipientLines(inPlace).length === count) return inPlace;
  // Taken out of a block, a list would hold for other hosts.
  const mayBeInBlock = (text: string): boolean =>
    recipientLines(text).some(({ at }) => splitLines(text).some((line, below) => below > at && /^\s*##/.test(line)));
  const rest = count > 1 || texts.some(mayBeInBlock) ? undefined : mergedAfter(withoutList);
  return rest === undefined ? undefined : withRecipientLists(rest, sets);
}
