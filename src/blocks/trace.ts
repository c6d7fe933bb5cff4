import { Problem } from "../problem.ts";
import { type Hunk, hunks, partners } from "../text/hunks.ts";
import { bodyOf } from "../text/lines.ts";
import type { Audience } from "./condition.ts";
import { type JudgedBranch, judge, type Outline } from "./parse.ts";
import type { Syntax } from "./syntax.ts";

/** A specific text, line by line, without endings. */
export interface Side {
  bodies: string[];
  /** The branch that each line opens or lies in. */
  branches: (JudgedBranch | undefined)[];
}

export function sideOf(lines: readonly string[], found: Outline | undefined, audience: Audience): Side {
  const branches = new Array<JudgedBranch | undefined>(lines.length);
  for (const branch of judge(found?.blocks ?? [], audience)) branches.fill(branch, branch.at, branch.until);
  return { bodies: lines.map(bodyOf), branches };
}

export function isInactive(side: Side, at: number): boolean {
  const branch = side.branches[at];
  return branch !== undefined && !branch.active && branch.at !== at;
}

interface Comparison {
  old: Side;
  now: Side;
  sources: string[];
  edits: Hunk[];
  syntax: Syntax;
  force: boolean;
}

function firstWord(body: string): string | undefined {
  return /[\p{L}\d_]+/u.exec(body)?.[0];
}

/** Finds the source of each line that the comparison left without a partner. */
export function tracer({ old, now, sources, edits, syntax, force }: Comparison): (at: number, edit: Hunk) => string {
  // By text alone, which also finds the lines that stayed while the directives around them changed.
  const stayed = partners(hunks(old.bodies, now.bodies), old.bodies.length, now.bodies.length);
  const leftBehind = new Map<string, number[]>();
  for (const { from, to } of edits.toReversed()) {
    for (let at = to - 1; at >= from; at--) {
      const body = old.bodies[at] as string;
      // A line without the leader is its own source wherever it came from.
      if (stayed.newOf[at] !== -1 || !(isInactive(old, at) || syntax.isComment(body))) continue;
      const places = leftBehind.get(body);
      if (places) places.push(at);
      else leftBehind.set(body, [at]);
    }
  }
  const inactive = new Map<string, number>();
  old.bodies.forEach((body, at) => {
    if (isInactive(old, at)) inactive.set(body, at);
  });

  const typedIntoInactive = (at: number, edit: Hunk): string => {
    const body = now.bodies[at] as string;
    const word = firstWord(body);
    const candidates = [edit.from + at - edit.newFrom, edit.to - (edit.newTo - at)];
    const replaced = candidates.find(
      (c) => c >= edit.from && c < edit.to && firstWord(old.bodies[c] as string) === word,
    );
    if (replaced === undefined) return syntax.activate(body, undefined);
    const source = sources[replaced] as string;
    return !isInactive(old, replaced) && syntax.isComment(source) ? body : syntax.activate(body, source);
  };

  const noLongerInactive = (at: number, origin: number): string => {
    const [body, source, branch] = [now.bodies[at] as string, sources[origin] as string, now.branches[at]];
    const wasActive = branch && old.branches[stayed.oldOf[branch.at] as number]?.active;
    if (branch && !wasActive) return source;
    const movedOut = stayed.newOf[(old.branches[origin] as JudgedBranch).at] !== -1;
    if (movedOut || force || source.trim() === "" || syntax.isComment(source)) return body;
    throw new Problem("this line was commented out for this host only, and its block is gone", {
      line: at + 1,
      hints: ["uncomment it, delete it or restore the block; with --force it stays a comment on every host"],
    });
  };

  return (at, edit) => {
    const body = now.bodies[at] as string;
    const origin = stayed.oldOf[at] === -1 ? leftBehind.get(body)?.pop() : stayed.oldOf[at];
    if (!isInactive(now, at))
      return origin !== undefined && isInactive(old, origin) ? noLongerInactive(at, origin) : body;
    const twin = origin ?? inactive.get(body);
    return twin === undefined ? typedIntoInactive(at, edit) : (sources[twin] as string);
  };
}
