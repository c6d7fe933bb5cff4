import { Problem } from "../problem.ts";
import { put, removalStep, take } from "./changes.ts";
import type { ManagedFile } from "./managed-file.ts";
import type { Step } from "./step.ts";

interface DeleteOptions {
  fromRepository: boolean;
  /** Leave a regular file in home. */
  keep: boolean;
}

export function planDelete(file: ManagedFile, { fromRepository, keep }: DeleteOptions): Step {
  const { home, stage, generic } = file;
  const step = removalStep(file);
  if (keep && home.kind === "stage") {
    throw new Problem("its folder is a link into the stage, so no file can be left there", {
      hints: ["replace that link with a folder, then run dotmgr -Sl"],
    });
  }
  if (keep && (home.kind === "linked" || home.kind === "live")) {
    step.changes = step.changes.filter(({ area }) => area !== "home");
    if (home.kind === "linked" && stage) {
      const kept = put(file, "home", home.found, stage.content, stage.mode).map((change) => ({
        ...change,
        durable: true,
      }));
      step.changes = [...kept, ...take(file, "stage", stage)];
    }
    step.actions = ["released"];
  }
  if (fromRepository && generic) {
    step.changes.push(...take(file, "repository", generic, "edit"));
    step.actions.push("deleted");
  }
  return step;
}
