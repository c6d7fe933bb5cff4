import { sameVersion } from "../files/content.ts";
import { flowsBack, placementOf } from "../placements/table.ts";
import type { ManagedFile } from "./managed-file.ts";
import type { Step } from "./step.ts";

export type FileState =
  | "clean"
  | "new"
  | "unlinked"
  | "outdated"
  | "edited"
  | "diverged"
  | "deleted"
  | "conflict"
  | "held"
  | "added"
  | "removed"
  | "moved"
  | "error"
  | "ignored"
  | "skipped"
  | "folder"
  | "unwanted"
  | "external";

/** Names a file's state by what -Sl and -G would do to it, so that status can't disagree with them. */
export function stateOf(file: ManagedFile, specialize: Step, generalize: Step): FileState {
  const placement = placementOf(file.setting.attributes);
  if (!file.generic || specialize.actions.includes("removed")) return "deleted";
  const rendersToNothing = !file.base && specialize.memory === "keep" && flowsBack(placement);
  if (!placement || rendersToNothing) return "ignored";
  if (specialize.actions.includes("moved") || specialize.actions.includes("updated")) return "outdated";
  if (placement.make) return specialize.changes.length > 0 ? "new" : "clean";
  const outdated = specialize.actions.includes("specialized") || specialize.actions.includes("merged");
  const edited = generalize.actions.includes("generalized");
  if (edited) return outdated && !sameVersion(file.generic, file.base?.ancestor) ? "diverged" : "edited";
  if (!file.stage && !file.base) return "new";
  if (outdated) return "outdated";
  if (generalize.actions.includes("rewrote") || generalize.actions.includes("mended")) return "edited";
  return specialize.changes.length > 0 ? "unlinked" : "clean";
}
