import { Problem } from "../problem.ts";
import { type Hunk, hunks } from "../text/hunks.ts";
import { bodyOf, endingOf, splitLines } from "../text/lines.ts";
import type { Audience } from "./condition.ts";
import { type JudgedBranch, judge, type Outline, outline } from "./parse.ts";
import { specializeLines } from "./specialize.ts";
import type { Syntax } from "./syntax.ts";

export interface BlockOptions {
  audience: Audience;
  leader?: string | undefined;
  /** Where the user's intent is unclear, take the text as it was saved. */
  force?: boolean | undefined;
}

/** A specific text, line by line, without endings. */
interface Side {
  bodies: string[];
  /** The branch that each line opens or lies in. */
  branches: (JudgedBranch | undefined)[];
}

function sideOf(lines: readonly string[], found: Outline | undefined, audience: Audience): Side {
  const branches = new Array<JudgedBranch | undefined>(lines.length);
  for (const branch of judge(found?.blocks ?? [], audience)) branches.fill(branch, branch.at, branch.until);
  return { bodies: lines.map(bodyOf), branches };
}

function isInactive(side: Side, at: number): boolean {
  const branch = side.branches[at];
  return branch !== undefined && !branch.active && branch.at !== at;
}

/** `#x` as a comment and `#x` as an inactive `x` are different lines, so only lines of like branches may pair up. */
function keysOf(side: Side, kinds: Map<string, number>): string[] {
  let prefix = "";
  return side.bodies.map((body, at) => {
    const branch = side.branches[at];
    if (branch?.at === at) {
      const kind = `${branch.active}${body}`;
      if (!kinds.has(kind)) kinds.set(kind, kinds.size);
      prefix = `\n${kinds.get(kind)}\n`;
    }
    return branch ? prefix + body : body;
  });
}

/** The generic text for `live`, which is an edit of what `generic` was specialized to. */
export function generalize(generic: string, live: string, options: BlockOptions): string {
  const { audience, leader } = options;
  const [before, after] = [outline(generic, leader), outline(live, leader)];
  const syntax = (after ?? before)?.syntax;
  if (!syntax) return live;

  const sourceLines = before?.lines ?? splitLines(generic);
  const liveLines = after?.lines ?? splitLines(live);
  const old = sideOf(before ? specializeLines(before, audience) : sourceLines, before, audience);
  const now = sideOf(liveLines, after, audience);
  const kinds = new Map<string, number>();
  const edits = hunks(keysOf(old, kinds), keysOf(now, kinds));
  const sources = sourceLines.map(bodyOf);
  if (after && before?.unclosedAt === undefined && !options.force) refuseRunawayBlock(after, now);

  const sourceOf = tracer({ old, now, sources, edits, syntax, force: options.force === true });
  const result: string[] = [];
  let oldAt = 0;
  const emit = (body: string): void => {
    result.push(body + endingOf(liveLines[result.length] as string));
  };
  for (const edit of edits) {
    while (oldAt < edit.from) emit(sources[oldAt++] as string);
    while (result.length < edit.newTo) emit(sourceOf(result.length, edit));
    oldAt = edit.to;
  }
  while (oldAt < sources.length) emit(sources[oldAt++] as string);

  const text = result.join("");
  if (shapeOf(outline(text, leader)) !== shapeOf(after)) {
    throw new Problem("with its inactive lines restored, this file would have other blocks than it shows", {
      hints: ["look for directives of a second comment style inside an inactive block"],
    });
  }
  return text;
}

function shapeOf(found: Outline | undefined): string {
  return found?.blocks.length ? JSON.stringify([found.syntax.leader, found.blocks]) : "";
}

/** A save hook also fires between typing `##only` and typing `##end`; that must not switch off the file's rest. */
function refuseRunawayBlock(after: Outline, now: Side): void {
  if (after.unclosedAt === undefined) return;
  const { syntax } = after;
  const from = after.unclosedAt;
  const swallows = (body: string, at: number): boolean =>
    at > from && isInactive(now, at) && body.trim() !== "" && !syntax.isComment(body);
  if (now.bodies.some(swallows)) {
    throw new Problem(`this block has no ${syntax.prefix}end, and would comment out the rest of the file`, {
      line: from + 1,
      hints: [`close it with ${syntax.prefix}end`],
    });
  }
}

interface Comparison {
  old: Side;
  now: Side;
  sources: string[];
  edits: Hunk[];
  syntax: Syntax;
  force: boolean;
}

/** Finds the source of each line that the comparison left without a partner. */
function tracer({ old, now, sources, edits, syntax, force }: Comparison): (at: number, edit: Hunk) => string {
  const removed = new Uint8Array(old.bodies.length);
  const added = new Uint8Array(now.bodies.length);
  for (const edit of edits) {
    removed.fill(1, edit.from, edit.to);
    added.fill(1, edit.newFrom, edit.newTo);
  }
  // Lines that stayed as and where they were while the directives around them changed.
  const inPlace: number[] = [];
  const stayed = new Uint8Array(old.bodies.length);
  let [oldAt, newAt] = [0, 0];
  for (const { from, to, newTo } of [...hunks(old.bodies, now.bodies), { from: old.bodies.length, to: 0, newTo: 0 }]) {
    for (; oldAt < from; oldAt++, newAt++) {
      if (!removed[oldAt] || !added[newAt]) continue;
      inPlace[newAt] = oldAt;
      stayed[oldAt] = 1;
    }
    [oldAt, newAt] = [to, newTo];
  }
  const leftBehind = new Map<string, number[]>();
  const inactive = new Map<string, number>();
  for (let at = old.bodies.length - 1; at >= 0; at--) {
    const body = old.bodies[at] as string;
    if (isInactive(old, at)) inactive.set(body, at);
    // A line without the leader is its own source wherever it came from.
    if (!removed[at] || stayed[at] || !(isInactive(old, at) || syntax.isComment(body))) continue;
    const places = leftBehind.get(body);
    if (places) places.push(at);
    else leftBehind.set(body, [at]);
  }

  const firstWord = (body: string): string | undefined => /[\p{L}\d_]+/u.exec(body)?.[0];
  const editedFrom = (at: number, edit: Hunk): number | undefined => {
    const word = firstWord(now.bodies[at] as string);
    const candidates = [edit.from + at - edit.newFrom, edit.to - (edit.newTo - at)];
    return candidates.find((c) => c >= edit.from && c < edit.to && firstWord(old.bodies[c] as string) === word);
  };

  return (at, edit) => {
    const body = now.bodies[at] as string;
    const origin = inPlace[at] ?? leftBehind.get(body)?.pop();
    if (isInactive(now, at)) {
      const twin = origin ?? inactive.get(body);
      if (twin !== undefined) return sources[twin] as string;
      const replaced = editedFrom(at, edit);
      if (replaced === undefined) return syntax.activate(body, undefined);
      if (isInactive(old, replaced)) return syntax.activate(body, sources[replaced]);
      return syntax.isComment(sources[replaced] as string) ? body : syntax.activate(body, sources[replaced]);
    }

    if (origin === undefined || !isInactive(old, origin)) return body;
    if (!removed[(old.branches[origin] as JudgedBranch).at]) return body;
    const source = sources[origin] as string;
    const branch = now.branches[at];
    if (branch && added[branch.at]) return source;
    if (force || source.trim() === "" || syntax.isComment(source)) return body;
    throw new Problem("this line was commented out for this host only, and its block is gone", {
      line: at + 1,
      hints: ["uncomment it, delete it or restore the block; with --force it stays a comment on every host"],
    });
  };
}
