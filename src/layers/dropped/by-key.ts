import type { Block, Outline } from "../../blocks/parse.ts";
import { assignmentOf, headingOf, indentOf, isBlank, isRemark } from "../../text/keyed-lines.ts";
import { bodyOf, endingOf, joinLines, splitLines, usualEnding } from "../../text/lines.ts";
import { INACTIVE, SHOWN, type Visibility, visibility } from "../strip.ts";
import type { Placer } from "./by-line.ts";
import { type CodeLine, type Entry, entriesOf, meaningOf, meaningOfAll } from "./entries.ts";

/** Makes a program's changes in the text that it replaced, key by key, whatever order and spacing it saved them in. */
export const placeByKey: Placer = (seen, live, setting) => {
  const found = seen.found as Outline;
  const isCode = (body: string): boolean =>
    !isBlank(body) && !isRemark(body) && !found.syntax.isComment(body) && body.trimEnd() !== "---";
  const codeOf = (lines: readonly string[], kinds?: Uint8Array): CodeLine[] =>
    lines.flatMap((line, at) => ((kinds?.[at] ?? SHOWN) === SHOWN && isCode(line) ? { at, body: bodyOf(line) } : []));

  const liveLines = splitLines(live);
  const liveCode = codeOf(liveLines);
  // What looks like a comment below the top may be part of a value.
  if (liveLines.slice(liveCode[0]?.at).some((line) => !isBlank(line) && !isCode(line))) return undefined;
  const [old, now] = [entriesOf(codeOf(seen.lines, seen.kinds)), entriesOf(liveCode)];
  if (!old || !now) return undefined;

  const draft = new Draft(seen, liveLines.map(bodyOf));
  if (!draft.change(undefined, old, now, seen.lines.length)) return undefined;
  const text = draft.text();
  const after = visibility(text, setting);
  const result = entriesOf(codeOf(after.lines, after.kinds));
  return result && meaningOfAll(result) === meaningOfAll(now) ? text : undefined;
};

function byKey(entries: readonly Entry[]): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) groups.get(entry.key)?.push(entry) ?? groups.set(entry.key, [entry]);
  return groups;
}

/** The entries of a repeated key pair up in order only if none has come, gone or moved. */
function pairInOrder(old: readonly Entry[], now: readonly Entry[]): boolean {
  if (old.length !== now.length) return false;
  const meanings = old.map(meaningOf);
  const known = new Set(meanings);
  return now.map(meaningOf).every((meaning, at) => meaning === meanings[at] || !known.has(meaning));
}

const lastLineOf = ({ lines }: Entry): number => (lines.at(-1) as CodeLine).at;

class Draft {
  private readonly lines: (string | undefined)[];
  /** By the line that they go before. */
  private readonly inserted = new Map<number, string[]>();
  private readonly ending: string;
  /** For each line that opens a branch, its block. */
  private readonly blocks = new Map<number, Block>();
  private readonly withElse = new Set<Block>();

  constructor(
    private readonly seen: Visibility,
    private readonly live: readonly string[],
  ) {
    this.lines = seen.lines.slice();
    this.ending = usualEnding(seen.lines[0] ?? "");
    for (const block of seen.found?.blocks ?? []) for (const { at } of block.branches) this.blocks.set(at, block);
  }

  text(): string {
    return joinLines(
      [...this.lines, undefined].flatMap((line, at) => (this.inserted.get(at) ?? []).concat(line ?? [])),
    );
  }

  /** Returns whether each change has a certain place. `until` is the line where the parent's successor starts. */
  change(parent: Entry | undefined, old: readonly Entry[], now: readonly Entry[], until: number): boolean {
    const [was, is] = [byKey(old), byKey(now)];
    const ends = new Map(old.map((entry, at) => [entry, old[at + 1]?.lines[0].at ?? until]));
    for (const [key, entries] of was) {
      const successors = is.get(key);
      if (!successors) for (const { at } of entries.flatMap(({ lines }) => lines)) this.lines[at] = undefined;
      else if (!pairInOrder(entries, successors)) return false;
      else if (!entries.every((entry, at) => this.update(entry, successors[at] as Entry, ends.get(entry) as number)))
        return false;
    }
    const added = now.filter(({ key }) => !was.has(key));
    if (added.length > 0) this.add(parent, old, added, until);
    return true;
  }

  private update(old: Entry, now: Entry, until: number): boolean {
    if (old.children && now.children) return this.change(old, old.children, now.children, until);
    if (meaningOf(old) === meaningOf(now)) return true;
    const [first, saved] = [old.lines[0], now.lines[0]];
    if (this.seen.kinds.subarray(first.at, lastLineOf(old)).some((kind) => kind !== SHOWN)) return false;
    const hasValues = old.valueAt < first.body.length && now.valueAt < saved.body.length;
    const [head = "", ...below] = this.copied(now, indentOf(first.body));
    for (const { at } of old.lines) this.lines[at] = undefined;
    const line = hasValues ? first.body.slice(0, old.valueAt) + saved.body.slice(now.valueAt) : head;
    this.lines[first.at] = [line, ...below].join(this.ending) + endingOf(this.seen.lines[first.at] as string);
    return true;
  }

  private add(parent: Entry | undefined, siblings: readonly Entry[], added: readonly Entry[], until: number): void {
    const keys = siblings.filter(({ key }) => !key.startsWith("["));
    const indent = keys[0] && indentOf(keys[0].lines[0].body);
    const [rivals, place] = [this.rivals(parent, until, indent), this.placeForKey(parent, siblings, keys)];
    for (const entry of added) {
      const isSection = entry.key.startsWith("[");
      const lines = this.copied(entry, isSection ? undefined : indent);
      const rival = rivals.get(entry.key);
      if (rival) this.insert(this.endOfOwnBranch(rival), lines);
      else if (isSection)
        this.insert(this.lines.length, isBlank(this.seen.lines.at(-1) ?? "") ? lines : ["", ...lines]);
      else this.insert(place, lines);
    }
  }

  /** A new key is for every host that has its parent, and must not come between a key and its hidden children. */
  private placeForKey(parent: Entry | undefined, siblings: readonly Entry[], keys: readonly Entry[]): number {
    const { branchBefore, lines, found } = this.seen;
    const branch = parent ? branchBefore[parent.lines[0].at] : -1;
    const neighbour = keys.findLast(
      ({ lines: [first, second], valueAt }) =>
        branchBefore[first.at] === branch && !second && valueAt < first.body.length,
    );
    if (neighbour) return neighbour.lines[0].at + 1;
    if (parent) return parent.lines[0].at + 1;
    if (keys.length === siblings.length) return lines.length;
    return Math.min(siblings[0]?.lines[0].at ?? 0, found?.blocks[0]?.branches[0]?.at ?? lines.length);
  }

  /** The keys that other hosts set in a block. For every host, such a key would be theirs twice. */
  private rivals(parent: Entry | undefined, until: number, indent: number | undefined): Map<string, Block> {
    const { lines, kinds, branchBefore } = this.seen;
    const rivals = new Map<string, Block>();
    let inParent = true;
    for (let at = (parent?.lines[0].at ?? -1) + 1; at < until; at++) {
      const body = bodyOf(lines[at] as string);
      const heading = headingOf(body);
      inParent &&= !heading;
      const block = kinds[at] === INACTIVE && this.blocks.get(branchBefore[at] as number);
      const isSibling = inParent && (indent === undefined || indentOf(body) === indent);
      const key = isSibling ? assignmentOf(body)?.key.toLowerCase() : heading && `[${heading.name.trim()}]`;
      if (block && key) rivals.set(key, block);
    }
    return rivals;
  }

  private endOfOwnBranch(block: Block): number {
    const own = this.seen.active.find(({ at }) => this.blocks.get(at) === block);
    const end = own?.until ?? block.branches.at(-1)?.until ?? 0;
    const { prefix, suffix } = (this.seen.found as Outline).syntax;
    if (!own && !this.withElse.has(block)) this.insert(end, [`${prefix}else${suffix}`]);
    this.withElse.add(block);
    return end;
  }

  /** An entry's lines from the live file, moved to start at `indent`. */
  private copied(entry: Entry, indent: number | undefined): string[] {
    const { at, body } = entry.lines[0];
    const lines = this.live.slice(at, lastLineOf(entry) + 1);
    if (indent === undefined || indent === indentOf(body)) return lines;
    return lines.map((line) => line && " ".repeat(indent) + line.slice(Math.min(indentOf(line), indentOf(body))));
  }

  private insert(at: number, bodies: readonly string[]): void {
    const lines = this.inserted.get(at) ?? [];
    for (const body of bodies) lines.push(body + this.ending);
    this.inserted.set(at, lines);
  }
}
