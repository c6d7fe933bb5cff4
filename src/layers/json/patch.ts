import type { Node } from "jsonc-parser";
import type { Block, Branch, Outline } from "../../blocks/parse.ts";
import { Problem } from "../../problem.ts";
import { hunks, partners } from "../../text/hunks.ts";
import { usualEnding } from "../../text/lines.ts";
import { leading } from "../../text/sorted.ts";
import { type Splice, spliced } from "../../text/splice.ts";
import { INACTIVE, SHOWN, type Visibility } from "../strip.ts";
import { canonical, keyOf, print, type Style, tokensOf, toValue, treeOf, tryTree, type Value } from "./value.ts";

/** The source with its hidden lines, and all commas, turned into spaces: offsets in its tree are offsets in the source. */
export function masked({ lines, kinds }: Visibility): string {
  const shown = lines.map((line, at) => (kinds[at] === SHOWN ? line : line.replace(/[^\r\n]/g, " "))).join("");
  return spliced(
    shown,
    tokensOf(shown).flatMap(({ text, at }) => (text === "," ? [{ from: at, to: at + 1, text: " " }] : [])),
  );
}

/** Changes a source as little as it takes for this host to get `wanted`. Commas are left for `mendCommas`. */
export function patch(seen: Visibility, wanted: Value): string {
  const patcher = new Patcher(seen);
  patcher.change(treeOf(patcher.mask, "any commas"), wanted);
  return spliced(patcher.source, patcher.splices);
}

const endOf = (node: Node): number => node.offset + node.length;

/** What tells a list's items apart: for objects, a key that each of `known` has with a value of its own; else all of the item. */
function identities(items: readonly Value[], known: readonly Value[]): string[] {
  const valueAt = (item: Value, key: string): string | undefined => {
    const value = item.kind === "object" ? item.entries.get(key) : undefined;
    return value?.kind === "scalar" ? value.key : undefined;
  };
  if (!identifyingKeys.has(known)) {
    const distinguishes = (key: string): boolean =>
      new Set(known.flatMap((item) => valueAt(item, key) ?? [])).size === known.length;
    identifyingKeys.set(
      known,
      known[0]?.kind === "object" ? [...known[0].entries.keys()].find(distinguishes) : undefined,
    );
  }
  const key = identifyingKeys.get(known);
  return items.map((item) =>
    key !== undefined && valueAt(item, key) !== undefined ? `#${valueAt(item, key)}` : canonical(item),
  );
}

const identifyingKeys = new WeakMap<readonly Value[], string | undefined>();

class Patcher {
  readonly source: string;
  readonly mask: string;
  readonly splices: Splice[] = [];
  private readonly starts: number[] = [0];
  private readonly style: Style;
  /** The nodes that have been given a comma, and the blocks that have been given an `else`. */
  private readonly extended = new Set<object>();
  /** By offset, the line on which the members that are added there go. */
  private readonly insertionLines = new Map<number, number | undefined>();
  /** By the line of its directive. */
  private readonly branches = new Map<number, { block: Block; branch: Branch }>();
  private readonly activeLines: ReadonlySet<number>;

  constructor(private readonly seen: Visibility) {
    this.source = seen.lines.join("");
    this.mask = masked(seen);
    for (const line of seen.lines) this.starts.push((this.starts.at(-1) as number) + line.length);
    for (const block of seen.found?.blocks ?? [])
      for (const branch of block.branches) this.branches.set(branch.at, { block, branch });
    this.activeLines = new Set(seen.active.map(({ at }) => at));
    this.style = { unit: /^[ \t]+(?=["[{\d])/m.exec(this.source)?.[0] ?? "  ", ending: usualEnding(this.source) };
  }

  change(node: Node, wanted: Value): void {
    const current = toValue(node, this.mask);
    if (canonical(current) === canonical(wanted)) return;
    const children = node.children ?? [];
    const blank = children.length === 0 && this.lineOf(node.offset) === this.lineOf(endOf(node) - 1);
    if (current.kind === "object" && wanted.kind === "object" && !blank)
      this.changeObject(node, children, wanted.entries);
    else if (current.kind === "array" && wanted.kind === "array" && !blank)
      this.changeArray(node, children, current.items, wanted.items);
    else this.replace(node, node.offset, endOf(node), print(wanted, this.indentAt(node.offset), this.style));
  }

  private changeObject(node: Node, properties: Node[], wanted: Map<string, Value>): void {
    // Of two equal keys the last counts.
    const byKey = new Map(properties.map((property) => [keyOf(property), property]));
    for (const property of properties) if (!wanted.has(keyOf(property))) this.remove(property);
    let rivals: Map<string, Block> | undefined;
    let previous: Node | undefined;
    let left = wanted.size;
    for (const [key, value] of wanted) {
      const property = byKey.get(key);
      left--;
      if (property) this.change(property.children?.[1] as Node, value);
      else {
        const text = (indent: string): string => `${JSON.stringify(key)}: ${print(value, indent, this.style)}`;
        rivals ??= this.hiddenKeys(node);
        const rival = rivals.get(key);
        if (rival) this.insertBesideRival(node, rival, text);
        else this.insert(node, previous, text, left > 0 || previous !== properties.at(-1));
      }
      previous = property ?? previous;
    }
  }

  private changeArray(node: Node, children: Node[], current: Value[], wanted: Value[]): void {
    const { branchBefore, kinds } = this.seen;
    const branchOf = (child: Node): number | undefined => branchBefore[this.lineOf(child.offset)];
    const holdsHidden = (child: Node): boolean =>
      kinds.subarray(this.lineOf(child.offset), this.lineOf(endOf(child) - 1)).some((kind) => kind !== SHOWN);
    const refuse = (what: string): Problem =>
      new Problem(`${what}, which could change other hosts' lists`, {
        hints: ["make the change with dotmgr edit, or in smaller steps"],
      });
    const edits = hunks(identities(current, current), identities(wanted, current));
    const keysIn = (items: Value[], from: number, to: number): string[] => identities(items.slice(from, to), current);
    const [gone, come] = [
      new Set(edits.flatMap((e) => keysIn(current, e.from, e.to))),
      new Set(edits.flatMap((e) => keysIn(wanted, e.newFrom, e.newTo))),
    ];

    partners(edits, current.length, wanted.length).newOf.forEach((newAt, at) => {
      if (newAt >= 0) this.change(children[at] as Node, wanted[newAt] as Value);
    });
    for (const { from, to, newFrom, newTo } of edits) {
      const paired = Math.min(to - from, newTo - newFrom);
      const old = children.slice(from, to);
      const uneven = paired > 0 && to - from !== newTo - newFrom;
      if (uneven && old.some((child) => holdsHidden(child) || branchOf(child) !== branchOf(old[0] as Node)))
        throw refuse("it is not clear which items of a list were changed and which removed");
      old.forEach((child, at) => {
        const moved =
          come.has(keysIn(current, from + at, from + at + 1)[0] as string) ||
          (at < paired && gone.has(keysIn(wanted, newFrom + at, newFrom + at + 1)[0] as string));
        if (moved && (branchOf(child) !== branchOf(node) || holdsHidden(child)))
          throw refuse("items of a list have moved around a block");
        if (at < paired) this.change(child, wanted[newFrom + at] as Value);
        else this.remove(child);
      });
      wanted.slice(newFrom + paired, newTo).forEach((item, at) => {
        this.insert(
          node,
          children[from + paired - 1],
          (indent) => print(item, indent, this.style),
          newFrom + paired + at < wanted.length - 1,
        );
      });
    }
  }

  private remove(node: Node): void {
    const trailing = /^[ \t]*,?[ \t]*/.exec(this.source.slice(endOf(node), endOf(node) + 80))?.[0].length ?? 0;
    const [start, end] = [this.lineStart(node.offset), this.starts[this.lineOf(endOf(node) - 1) + 1] as number];
    const around = [this.source.slice(start, node.offset), this.source.slice(endOf(node), end)];
    const alone = around.every((text) => /^[\s,]*$/.test(text));
    this.replace(node, alone ? start : node.offset, alone ? end : endOf(node) + trailing, "");
  }

  private replace(node: Node, from: number, to: number, text: string): void {
    const { kinds, branchBefore } = this.seen;
    const [first, last] = [this.lineOf(node.offset), this.lineOf(endOf(node) - 1)];
    if (branchBefore[first] !== branchBefore[last] || kinds.subarray(first, last).includes(INACTIVE)) {
      const key = [node, node.parent].find((each) => each?.type === "property");
      throw new Problem(
        `${key ? `"${keyOf(key)}"` : "a value"} was removed or replaced here, but holds other hosts' lines`,
        { hints: ["change it with dotmgr edit"] },
      );
    }
    this.splices.push({ from, to, text });
  }

  private insert(
    container: Node,
    previous: Node | undefined,
    text: (indent: string) => string,
    followed: boolean,
  ): void {
    const at = previous ? endOf(previous) : container.offset + 1;
    const indent = this.memberIndent(container);
    if (!this.insertionLines.has(at)) this.insertionLines.set(at, this.insertionLine(container, at));
    const line = this.insertionLines.get(at);
    if (line === undefined) {
      this.splices.push({ from: at, to: at, text: previous ? `, ${text(indent)}` : `${text(indent)}, ` });
      return;
    }
    const adjacent = line === this.lineOf(at - 1) + 1;
    if (previous && adjacent && !this.extended.has(previous) && !/^\s*,/.test(this.source.slice(at, at + 80))) {
      this.extended.add(previous);
      this.splices.push({ from: at, to: at, text: "," });
    }
    const more = followed || this.seen.kinds[line] !== SHOWN;
    this.insertLine(line, `${indent}${text(indent)}${more ? "," : ""}`);
  }

  /**
   * A new member is for every host, so it goes past the end of any block that its neighbour is in. Undefined if more
   * follows on the neighbour's own line.
   */
  private insertionLine(container: Node, at: number): number | undefined {
    const { branchBefore, lines } = this.seen;
    const next = this.lineOf(at - 1) + 1;
    if (!/^\s*(\/\/.*\s*)?$/.test(this.mask.slice(at, this.starts[next]))) return undefined;
    const outer = branchBefore[this.lineOf(container.offset)];
    const isEmpty = (line: number): boolean => this.mask.slice(this.starts[line], this.starts[line + 1]).trim() === "";
    let line = next;
    while (line < lines.length && branchBefore[line] !== outer && isEmpty(line)) line++;
    return branchBefore[line] === outer ? line : next;
  }

  /** The keys that inactive branches set directly in an object, each with the first block that does. */
  private hiddenKeys(container: Node): Map<string, Block> {
    const { kinds, lines } = this.seen;
    const keys = new Map<string, Block>();
    const collect = (from: number, to: number): void => {
      for (let line = this.lineOf(from) + 1, last = this.lineOf(to); line <= last; line++) {
        const opened = this.branches.get(line);
        if (!opened || kinds[line + 1] !== INACTIVE) continue;
        const tree = tryTree(`{${lines.slice(line + 1, opened.branch.until).join("")}}`, "any commas");
        for (const key of tree instanceof Problem ? [] : (tree.children ?? []).map(keyOf))
          if (!keys.has(key)) keys.set(key, opened.block);
      }
    };
    let from = container.offset;
    for (const child of container.children ?? []) {
      collect(from, child.offset);
      from = endOf(child) - 1;
    }
    collect(from, endOf(container) - 1);
    return keys;
  }

  /** A key that other hosts set in a block goes into this host's branch of that block, or it would override theirs. */
  private insertBesideRival(container: Node, block: Block, text: (indent: string) => string): void {
    const { syntax } = this.seen.found as Outline;
    const active = block.branches.find((branch) => this.activeLines.has(branch.at));
    const end = (active ?? (block.branches.at(-1) as Branch)).until;
    if (!active && !this.extended.has(block)) {
      this.extended.add(block);
      this.insertLine(end, `${this.indentAt(this.starts[end] as number)}${syntax.prefix}else${syntax.suffix}`);
    }
    const indent = this.memberIndent(container);
    this.insertLine(end, `${indent}${text(indent)},`);
  }

  private insertLine(line: number, text: string): void {
    const at = this.starts[line] as number;
    this.splices.push({ from: at, to: at, text: text + this.style.ending });
  }

  private memberIndent(container: Node): string {
    const first = container.children?.[0];
    return first && this.lineOf(first.offset) > this.lineOf(container.offset)
      ? this.indentAt(first.offset)
      : this.indentAt(container.offset) + this.style.unit;
  }

  private indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.seen.lines[this.lineOf(offset)] ?? "")?.[0] ?? "";
  }

  private lineStart(offset: number): number {
    return this.starts[this.lineOf(offset)] as number;
  }

  private lineOf(offset: number): number {
    return leading(this.starts, (start) => start <= offset) - 1;
  }
}
