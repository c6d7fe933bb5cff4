import type { Node } from "jsonc-parser";
import { Problem } from "../../problem.ts";
import { hunks } from "../../text/hunks.ts";
import { usualEnding } from "../../text/lines.ts";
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

class Patcher {
  readonly source: string;
  readonly mask: string;
  readonly splices: Splice[] = [];
  private readonly starts: number[] = [0];
  private readonly style: Style;
  /** The nodes that have been given a comma, and the blocks that have been given an `else`. */
  private readonly extended = new Set<object>();

  constructor(private readonly seen: Visibility) {
    this.source = seen.lines.join("");
    this.mask = masked(seen);
    for (const line of seen.lines) this.starts.push((this.starts.at(-1) as number) + line.length);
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
    let previous: Node | undefined;
    let left = wanted.size;
    for (const [key, value] of wanted) {
      const property = byKey.get(key);
      left--;
      if (property) this.change(property.children?.[1] as Node, value);
      else {
        const text = (indent: string): string => `${JSON.stringify(key)}: ${print(value, indent, this.style)}`;
        if (!this.insertBesideRival(node, key, text))
          this.insert(node, previous, text, left > 0 || previous !== properties.at(-1));
      }
      previous = property ?? previous;
    }
  }

  private changeArray(node: Node, children: Node[], current: Value[], wanted: Value[]): void {
    const edits = hunks(current.map(canonical), wanted.map(canonical));
    const keysIn = (items: Value[], from: number, to: number): string[] => items.slice(from, to).map(canonical);
    const [gone, come] = [
      new Set(edits.flatMap((e) => keysIn(current, e.from, e.to))),
      new Set(edits.flatMap((e) => keysIn(wanted, e.newFrom, e.newTo))),
    ];
    const outer = this.seen.branchBefore[this.lineOf(node.offset)];
    for (const { from, to, newFrom, newTo } of edits) {
      const paired = Math.min(to - from, newTo - newFrom);
      children.slice(from, to).forEach((child, at) => {
        const key = canonical(current[from + at] as Value);
        const inBlock = this.seen.branchBefore[this.lineOf(child.offset)] !== outer;
        const partner = at < paired ? (wanted[newFrom + at] as Value) : undefined;
        if (inBlock && (come.has(key) || (partner && gone.has(canonical(partner))))) {
          throw new Problem(
            "items of a list have moved into or out of a block, which would change other hosts' lists",
            { hints: ["reorder them with dotmgr edit"] },
          );
        }
        if (partner) this.change(child, partner);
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
    const alone = /^[\s,]*$/.test(this.source.slice(start, node.offset) + this.source.slice(endOf(node), end));
    this.replace(node, alone ? start : node.offset, alone ? end : endOf(node) + trailing, "");
  }

  private replace(node: Node, from: number, to: number, text: string): void {
    const { kinds, branchBefore } = this.seen;
    const [first, last] = [this.lineOf(node.offset), this.lineOf(endOf(node) - 1)];
    if (branchBefore[first] !== branchBefore[last] || kinds.subarray(first, last).includes(INACTIVE)) {
      const key = node.type === "property" ? node : node.parent?.type === "property" ? node.parent : undefined;
      throw new Problem(
        `${key ? `"${keyOf(key)}"` : "a value"} was removed or replaced here, but holds other hosts' lines`,
        { hints: ["change it with dotmgr edit"] },
      );
    }
    this.splices.push({ from, to, text });
  }

  /** A new member is for every host, so it goes past the end of any block that its neighbour is in. */
  private insert(
    container: Node,
    previous: Node | undefined,
    text: (indent: string) => string,
    followed: boolean,
  ): void {
    const { branchBefore, lines } = this.seen;
    const at = previous ? endOf(previous) : container.offset + 1;
    const own = this.lineOf(at - 1);
    const indent = this.memberIndent(container);
    if (
      this.mask
        .slice(at, this.starts[own + 1])
        .replace(/\/\/.*/, "")
        .trim() !== ""
    ) {
      this.splices.push({ from: at, to: at, text: previous ? `, ${text(indent)}` : `${text(indent)}, ` });
      return;
    }
    const outer = branchBefore[this.lineOf(container.offset)];
    let line = own + 1;
    while (
      line < lines.length &&
      branchBefore[line] !== outer &&
      this.mask.slice(this.starts[line], this.starts[line + 1]).trim() === ""
    )
      line++;
    if (branchBefore[line] !== outer) line = own + 1;
    if (previous && line === own + 1 && !this.extended.has(previous) && !/^\s*,/.test(this.source.slice(at, at + 80))) {
      this.extended.add(previous);
      this.splices.push({ from: at, to: at, text: "," });
    }
    const more = followed || this.seen.kinds[line] !== SHOWN;
    this.insertLine(line, `${indent}${text(indent)}${more ? "," : ""}`);
  }

  /** A key that other hosts set in a block goes into this host's branch of that block, or it would override theirs. */
  private insertBesideRival(container: Node, key: string, text: (indent: string) => string): boolean {
    const { found, kinds, lines } = this.seen;
    const inside = (node: Node, line: number): boolean =>
      node.offset < (this.starts[line] as number) && (this.starts[line] as number) < endOf(node);
    const direct = (line: number): boolean =>
      inside(container, line) && !container.children?.some((child) => inside(child, line));
    const sets = (from: number, to: number): boolean => {
      const tree = tryTree(`{${lines.slice(from, to).join("")}}`, "any commas");
      return !(tree instanceof Problem) && (tree.children ?? []).some((property) => keyOf(property) === key);
    };
    const block = found?.blocks.find(({ branches }) =>
      branches.some(({ at, until }) => kinds[at + 1] === INACTIVE && direct(at) && sets(at + 1, until)),
    );
    if (!found || !block) return false;
    const active = this.seen.active.find((branch) => block.branches.some(({ at }) => at === branch.at));
    const end = (active ?? (block.branches.at(-1) as { until: number })).until;
    if (!active && !this.extended.has(block)) {
      this.extended.add(block);
      this.insertLine(
        end,
        `${this.indentAt(this.starts[end] as number)}${found.syntax.prefix}else${found.syntax.suffix}`,
      );
    }
    const indent = this.memberIndent(container);
    this.insertLine(end, `${indent}${text(indent)},`);
    return true;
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
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
