import { Problem } from "../../problem.ts";
import type { Memo, Setting } from "../layer.ts";

/** What a template may ask for. The answer must survive JSON. */
export type Question =
  | ["variable", name: string]
  | ["origin", name: string]
  | ["env", name: string]
  | ["partial", name: string]
  | ["program", name: string]
  | ["exists", path: string]
  | ["output", ...command: string[]]
  | ["secret", filter: string, ...words: string[]];

export type TemplateInputs = (question: Question) => unknown;

const oracles = new WeakMap<Setting, TemplateInputs>();

export function provideInputs(setting: Setting, oracle: TemplateInputs): void {
  oracles.set(setting, oracle);
}

export function memoKey(question: Question): string {
  return JSON.stringify(question);
}

/**
 * Each answer is kept in the setting, and so in the file's record. That lets -G render the file exactly as -S
 * did, after the data has changed and with the vault locked.
 */
export function ask(setting: Setting, question: Question): unknown {
  const memo: Memo = setting.memo ?? {};
  const key = memoKey(question);
  if (!(key in memo)) {
    const oracle = oracles.get(setting);
    if (!oracle) throw new Problem(`${question[1]} is not known here`);
    memo[key] = JSON.parse(JSON.stringify(oracle(question) ?? null));
  }
  return memo[key] ?? undefined;
}
