import { dirname } from "node:path";
import { targetOf } from "../config/file-settings.ts";
import { pretty } from "../host/places.ts";
import { Problem } from "../problem.ts";
import type { Snapshot } from "./snapshot.ts";

export type Target = [name: string, target: string];

/** Where a file was put or, if it has no record, its usual place. */
export function recordedTarget({ places, state }: Snapshot, name: string): string {
  return targetOf(places, name, state.records.get(name)?.setting.attributes ?? {});
}

export function recordedTargets({ places, state }: Snapshot): Target[] {
  return state.records.all().map(({ name, setting }) => [name, targetOf(places, name, setting.attributes)]);
}

/** For each file whose target is another's too, or lies inside another's, the problem with it. */
export function targetCollisions(claims: readonly Target[], home: string): Map<string, Problem> {
  const owners = new Map<string, string[]>();
  for (const [name, target] of claims) owners.set(target, [...(owners.get(target) ?? []), name]);
  const problems = new Map<string, Problem>();
  const hints = ["change path= for one of them, or ignore one on this host"];
  for (const [name, target] of claims) {
    const names = owners.get(target) as string[];
    if (names.length > 1)
      problems.set(
        name,
        new Problem(`this is the target of both ${names.join(" and ")}, so neither was written`, {
          file: target,
          hints,
        }),
      );
    for (let folder = dirname(target); folder !== dirname(folder) && folder !== home; folder = dirname(folder)) {
      if (owners.has(folder))
        problems.set(
          name,
          new Problem(`this lies inside ${pretty(folder, home)}, which is a managed file or link`, {
            file: target,
            hints,
          }),
        );
    }
  }
  return problems;
}
