import { type Hunk, hunks } from "./hunks.ts";
import { joinLines, splitLines } from "./lines.ts";

export type Piece =
  | { kind: "agreed"; lines: string[] }
  | { kind: "disputed"; line: number; mine: string[]; base: string[]; theirs: string[] };

export type Merged = { kind: "merged"; text: string } | { kind: "conflict"; line: number };

interface Edit extends Hunk {
  side: "mine" | "theirs";
  lines: string[];
}

export function merge(base: string, mine: string, theirs: string): Merged {
  const pieces = mergePieces(base, mine, theirs);
  const dispute = pieces.find((piece) => piece.kind === "disputed");
  if (dispute) return { kind: "conflict", line: dispute.line };
  return { kind: "merged", text: joinLines(pieces.flatMap((piece) => (piece.kind === "agreed" ? piece.lines : []))) };
}

/** A three-way merge by lines. Unlike in git, edits to neighbouring lines do not conflict. */
export function mergePieces(baseText: string, mineText: string, theirsText: string): Piece[] {
  const base = splitLines(baseText);
  const editsOf = (side: Edit["side"], text: string): Edit[] => {
    const lines = splitLines(text);
    return hunks(base, lines).map((hunk) => ({ ...hunk, side, lines: lines.slice(hunk.newFrom, hunk.newTo) }));
  };
  const edits = [...editsOf("mine", mineText), ...editsOf("theirs", theirsText)];
  edits.sort((a, b) => a.from - b.from || a.to - b.to);

  const pieces: Piece[] = [];
  let done = 0;
  for (const { group, from, to } of collisions(edits)) {
    pieces.push({ kind: "agreed", lines: base.slice(done, from) });
    done = to;
    const [myEdits, theirEdits] = [group.filter((e) => e.side === "mine"), group.filter((e) => e.side === "theirs")];
    const [mine, theirs] = [applied(base, myEdits, from, to), applied(base, theirEdits, from, to)];
    const first = myEdits[0];
    if (!first) pieces.push({ kind: "agreed", lines: theirs });
    else if (theirEdits.length === 0 || mine.join("") === theirs.join("")) pieces.push({ kind: "agreed", lines: mine });
    else pieces.push({ kind: "disputed", line: first.newFrom + 1, mine, base: base.slice(from, to), theirs });
  }
  pieces.push({ kind: "agreed", lines: base.slice(done) });
  return pieces;
}

function collisions(edits: readonly Edit[]): { group: Edit[]; from: number; to: number }[] {
  const groups: { group: Edit[]; from: number; to: number }[] = [];
  for (const edit of edits) {
    const open = groups.at(-1);
    if (open && (edit.from < open.to || entangled(open.group.at(-1) as Edit, edit))) {
      open.group.push(edit);
      open.to = Math.max(open.to, edit.to);
    } else groups.push({ group: [edit], from: edit.from, to: edit.to });
  }
  return groups;
}

/** Edits that only touch still collide if their order is open, or if taking both could double a line. */
function entangled(first: Edit, second: Edit): boolean {
  if (first.side === second.side || first.to !== second.from) return false;
  if (first.from === first.to && second.from === second.to) return true;
  const added = new Set(first.lines);
  return second.lines.some((line) => line.trim() !== "" && added.has(line));
}

function applied(base: readonly string[], edits: readonly Edit[], from: number, to: number): string[] {
  const parts: string[][] = [];
  let done = from;
  for (const edit of edits) {
    parts.push(base.slice(done, edit.from), edit.lines);
    done = edit.to;
  }
  parts.push(base.slice(done, to));
  return parts.flat();
}

const CLOSING_MARKER = Buffer.from(">>>>>>> ");

/** The line on which a full set of git's conflict markers starts, if there is one. */
export function conflictMarkerLine(bytes: Buffer): number | undefined {
  if (!bytes.includes(CLOSING_MARKER)) return undefined;
  const lines = splitLines(bytes.toString("latin1"));
  const start = lines.findIndex((line) => line.startsWith("<<<<<<< "));
  const middle = lines.findIndex((line, at) => at > start && line.trimEnd() === "=======");
  const closed = lines.some((line, at) => at > middle && line.startsWith(">>>>>>> "));
  return start >= 0 && middle >= 0 && closed ? start + 1 : undefined;
}
