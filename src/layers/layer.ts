import type { Attributes } from "../attributes/attributes.ts";
import type { Audience } from "../blocks/condition.ts";
import type { Problem } from "../problem.ts";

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
  /** For a layer under which texts can differ and yet be alike: `live` if it is like `specific`, else what it should become. */
  reconcile?(specific: string, live: string): string;
}

/** All layers of one file, from bytes to bytes. */
export interface Lens {
  specialize(generic: Buffer, warn: Warn): Buffer;
  generalize(generic: Buffer, live: Buffer, force: boolean): Buffer;
  reconcile?(specific: Buffer, live: Buffer): Buffer;
}

export const ignoreWarnings: Warn = () => {};
