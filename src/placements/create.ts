import type { Placement } from "./placement.ts";

/** Written if it is missing, and then the machine's own. */
export const create: Placement = {
  attribute: "create",
  make: ({ current, specific }) => (current ? undefined : specific()),
};
