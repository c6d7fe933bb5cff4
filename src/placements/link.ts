import type { Placement } from "./placement.ts";

/** Home links to the stage file, which is the live file. */
export const link: Placement = { linked: true };
