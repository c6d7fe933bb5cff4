import type { Audience } from "../blocks/condition.ts";
import type { Problem } from "../problem.ts";

export interface Attributes {
  raw?: true;
  comment?: string;
}

/** All that decides how a generic file is specialized, apart from its own text. */
export interface Setting {
  audience: Audience;
  attributes: Attributes;
}

export type Warn = (warning: Problem) => void;

/** One reversible step from generic text towards specific text. */
export interface Layer {
  forward(source: string, warn: Warn): string;
  /** The source for `edited`, an edit of `forward(source)`. Throws rather than return one that loses the edit. */
  back(source: string, edited: string, force: boolean): string;
}

/** All layers of one file, from bytes to bytes. */
export interface Lens {
  specialize(generic: Buffer, warn: Warn): Buffer;
  generalize(generic: Buffer, live: Buffer, force: boolean): Buffer;
}

export const ignoreWarnings: Warn = () => {};
