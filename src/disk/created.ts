import type { Places } from "../host/places.ts";
import { textAt } from "./read.ts";
import { writePrivate } from "./write.ts";

/** The files that an untrusted repository made with `create`. No record shows where they came from. */
export function createdFiles({ state }: Places): string[] {
  return textAt(`${state}/created`)?.split("\0") ?? [];
}

export function addCreatedFiles(places: Places, paths: readonly string[]): void {
  if (paths.length > 0)
    writePrivate(`${places.state}/created`, [...new Set([...createdFiles(places), ...paths])].join("\0"));
}
