import type { Places } from "../host/places.ts";
import { textAt } from "./read.ts";
import { writePrivate } from "./write.ts";

/** Whether the user has been told that the system now has this name. */
export function isRenameTold({ state }: Places, name: string): boolean {
  return textAt(`${state}/renamed`) === name;
}

export function markRenameTold(places: Places, name: string): void {
  if (!isRenameTold(places, name)) writePrivate(`${places.state}/renamed`, name);
}

/** The files that `eject` or `-D --keep` have left in home. One that has been placed again since may still be listed. */
export function releasedFiles({ state }: Places): Set<string> {
  return new Set(textAt(`${state}/released`)?.split("\0"));
}

export function addReleasedFiles(places: Places, names: readonly string[]): void {
  const known = releasedFiles(places);
  if (names.some((name) => !known.has(name)))
    writePrivate(`${places.state}/released`, [...new Set([...known, ...names])].join("\0"), true);
}
