import { statOf } from "../disk/read.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import type { Look } from "./changes.ts";
import type { End, Move } from "./pairing.ts";
import { pairAlike, stagedBehind } from "./pairing.ts";
import type { NewFile } from "./walk.ts";
import { contentAt } from "./walk.ts";

/** A link to a stage file says where it came from. Any other file is known by its text. */
export function findMoves(snapshot: Snapshot, looks: readonly Look[], had: ReadonlyMap<string, string>): Move[] {
  const { places, state } = snapshot;
  const moves = new Map<string, Move>();
  const others: NewFile[] = [];
  for (const file of looks.flatMap(({ unmanaged }) => unmanaged)) {
    const from = stagedBehind(snapshot, file.path);
    const hasLeft =
      from !== undefined &&
      state.records.get(from)?.placed &&
      statOf(recordedTarget(snapshot, from))?.isDirectory() !== false;
    if (hasLeft && !moves.has(from) && statOf(`${places.repository}/${from}`)) moves.set(from, { from, to: file.name });
    else if (from === undefined && !had.has(file.path)) others.push(file);
  }
  const missing = looks.flatMap((look) => look.missing).filter((name) => !moves.has(name));
  if (missing.length === 0 || others.length === 0) return [...moves.values()];
  const endAt = (name: string, path: string): End[] =>
    [contentAt(path) ?? []].flat().map((content) => ({ name, content }));
  const gone = missing.flatMap((name) => endAt(name, `${places.stage}/${name}`));
  return [
    ...moves.values(),
    ...pairAlike(
      gone,
      others.flatMap(({ name, path }) => endAt(name, path)),
    ),
  ];
}
