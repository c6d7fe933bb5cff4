export interface Splice {
  from: number;
  to: number;
  text: string;
}

/** Splices at one place are made in the order given. */
export function spliced(text: string, splices: readonly Splice[]): string {
  let done = 0;
  const parts = splices
    .toSorted((a, b) => a.from - b.from || a.to - b.to)
    .map((splice) => {
      const part = text.slice(done, Math.max(done, splice.from)) + splice.text;
      done = Math.max(done, splice.to);
      return part;
    });
  return parts.join("") + text.slice(done);
}
