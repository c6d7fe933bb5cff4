import { currentUmask } from "../disk/write.ts";
import type { PlanOptions } from "../plan/specialize.ts";
import type { Step } from "../plan/step.ts";
import { complainOf } from "../read/files.ts";
import type { Run } from "../repository/run.ts";
import type { Snapshot } from "../repository/snapshot.ts";

/** Plans each file by itself, so that one bad file never stops the others. */
export async function planEach<File extends { name: string }>(
  snapshot: Snapshot,
  files: AsyncIterable<File> | Iterable<File>,
  plan: (file: File) => Step | Promise<Step>,
): Promise<Step[]> {
  const steps: Step[] = [];
  for await (const file of files) {
    try {
      const step = await plan(file);
      snapshot.folderCache.expect(step);
      steps.push(step);
    } catch (error) {
      complainOf(snapshot, file.name, error);
    }
  }
  return steps;
}

export function planOptions({ options }: Run, link = false): PlanOptions {
  return { force: options.force, link, umask: currentUmask() };
}
