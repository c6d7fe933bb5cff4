import type { Placement } from "./placement.ts";

/** Home has a regular file, which is the live one. The stage only mirrors what was written. */
export const copy: Placement = { attribute: "copy" };
