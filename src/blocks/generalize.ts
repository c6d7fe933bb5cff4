import { Problem } from "../problem.ts";
import { hunks, partners } from "../text/hunks.ts";
import { bodyOf, endingOf, splitLines } from "../text/lines.ts";
import type { Audience } from "./condition.ts";
import { type Branch, type Outline, outline } from "./parse.ts";
import { specializeLines } from "./specialize.ts";
import { isInactive, type Side, sideOf, tracer } from "./trace.ts";

interface BlockOptions {
  audience: Audience;
  leader?: string | undefined;
  /** Where the user's intent is unclear, take the text as it was saved. */
  force?: boolean | undefined;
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
  const stayed = partners(hunks(old.bodies, now.bodies), old.bodies.length, now.bodies.length);
  const blocks = after?.blocks.filter(({ closed }) => closed || before?.unclosedAt === undefined) ?? [];
  if (!options.force) refuseRunawayBlock({ blocks, syntax }, old, now, stayed.oldOf);

  const sourceOf = tracer({
    old,
    now,
    sources,
    edits,
    stayed,
    syntax,
    oldSyntax: before?.syntax ?? syntax,
    force: options.force === true,
  });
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

/**
 * A save hook also fires between typing `##only` and typing `##end`. The new branch then runs to the end of the file
 * or into the next block, and must not take the lines on its way from any host.
 */
function refuseRunawayBlock(
  { blocks, syntax }: Pick<Outline, "blocks" | "syntax">,
  old: Side,
  now: Side,
  oldOf: Int32Array,
): void {
  const isCode = (at: number): boolean => now.bodies[at]?.trim() !== "" && !syntax.isComment(now.bodies[at] as string);
  const wasForAll = (at: number): boolean => oldOf[at] !== -1 && !old.branches[oldOf[at] as number];
  const openedBlock = ({ at }: Branch): boolean => {
    const was = oldOf[at] as number;
    return old.branches[was]?.at === was && !old.branches[was - 1];
  };
  for (const { branches, closed } of blocks) {
    const from = (branches[0] as Branch).at;
    const next = branches.slice(1).findLast(openedBlock);
    if (closed && !next) continue;
    const until = closed && next ? next.at : now.bodies.length;
    for (let at = from + 1; at < until; at++) {
      if (!isCode(at) || !(wasForAll(at) || (!closed && isInactive(now, at)))) continue;
      const effect = closed
        ? `take in all lines up to the block in line ${until + 1}`
        : "comment out the rest of the file";
      throw new Problem(`this block has no ${syntax.prefix}end, and would ${effect}`, {
        line: from + 1,
        hints: [
          `close it with ${syntax.prefix}end`,
          ...(closed ? ["or, if it is a further branch of that block, add --force"] : []),
        ],
      });
    }
  }
}
