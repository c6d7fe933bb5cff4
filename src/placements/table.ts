import type { Attributes } from "../attributes/attributes.ts";
import { copy } from "./copy.ts";
import { create } from "./create.ts";
import { link } from "./link.ts";
import { modify } from "./modify.ts";
import type { Placement } from "./placement.ts";
import { section } from "./section.ts";

/** The first whose attribute is set wins. */
const PLACEMENTS: readonly Placement[] = [modify, create, section, copy, link];

/** Undefined for a file that this host doesn't get. */
export function placementOf(attributes: Attributes): Placement | undefined {
  if (attributes.ignore || attributes.remove) return undefined;
  return PLACEMENTS.find(({ attribute }) => attribute === undefined || attributes[attribute]);
}

/** Whether it has a stage file and a record, so that edits come back. */
export function flowsBack(placement: Placement | undefined): boolean {
  return placement !== undefined && !placement.make;
}

/** Whether all of the file in home is the repository's text. */
export function ownsFile(placement: Placement | undefined): boolean {
  return flowsBack(placement) && !placement?.part;
}
