import type { Attributes } from "../attributes/attributes.ts";
import { expand } from "../files/paths.ts";
import type { Places } from "../host/places.ts";
import type { Area } from "../plan/step.ts";
import type { Snapshot } from "./snapshot.ts";

export type Target = [name: string, path: string];

/** A file's place in home. */
export function targetOf({ home }: Places, name: string, { path }: Attributes): string {
  return path === undefined ? `${home}/${name}` : expand(path, home, home);
}

export function pathsOf(places: Places, name: string, attributes: Attributes = {}): Record<Area, string> {
  return {
    repository: `${places.repository}/${name}`,
    stage: `${places.stage}/${name}`,
    home: targetOf(places, name, attributes),
  };
}

/** Where a file was put or, if it has no record, its usual place. */
export function recordedTarget({ places, state }: Snapshot, name: string): string {
  return targetOf(places, name, state.records.get(name)?.setting.attributes ?? {});
}

export function recordedTargets({ places, state }: Snapshot): Target[] {
  return state.records.all().map(({ name, setting }) => [name, targetOf(places, name, setting.attributes)]);
}
