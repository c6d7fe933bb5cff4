import { jsonc } from "../libraries.ts";
import { attempt, Problem } from "../problem.ts";
import { lineAt } from "./lines.ts";

/** The parsers, and all that walks their results, recurse. This is far beyond real files and well within the stack. */
export const DEEPEST = 500;

/** Its message quotes nothing of the text. */
export class LimitReached extends Problem {}

export function tooDeep(format: string, line: number | undefined): Problem {
  return new LimitReached(`this ${format} nests more than ${DEEPEST} levels deep, which is dotmgr's limit`, { line });
}

/** Level by level, so a value that holds itself is too deep like any other. */
export function isTooDeep(value: unknown): boolean {
  const containers = (values: unknown[]): object[] =>
    [...new Set(values)].filter((each) => typeof each === "object" && each !== null);
  let level = containers([value]);
  for (let depth = 0; depth < DEEPEST && level.length > 0; depth++) level = containers(level.flatMap(Object.values));
  return level.length > 0;
}

/** Follows the parser rather than the brackets, since it descends in its own way after an error. */
export function jsonTooDeep(text: string): Problem | undefined {
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > DEEPEST) throw tooDeep("JSON", lineAt(text, offset));
  };
  const leave = (): void => void depth--;
  if (text.split(/[[{]/, DEEPEST + 2).length <= DEEPEST + 1) return undefined;
  const visitor = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave };
  return attempt(() => void jsonc().visit(text, visitor));
}
