export type IsLocal = (dottedKey: string) => boolean;

/** How one format tells a machine's own keys from the rest. */
export interface LocalKeys {
  /** Throws if `edited` has a new value that a pattern names, and `graft` would not take out. */
  requireSeparable(edited: string, specific: string): void;
  /** `target` with the local keys of `donor` instead of its own. */
  graft(target: string, donor: string): string;
  sameOtherwise(specific: string, live: string): boolean;
}
