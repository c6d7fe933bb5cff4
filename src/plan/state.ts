import { placementOf } from "../attributes/attributes.ts";
import { sameVersion } from "./content.ts";
import type { Step } from "./step.ts";
import type { Survey } from "./survey.ts";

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
  | "error"
  | "ignored"
  | "skipped"
  | "folder"
  | "unwanted"
  | "external";

/** Names a file's state by what -Sl and -G would do to it, so that status can't disagree with them. */
export function stateOf(survey: Survey, specialize: Step, generalize: Step): FileState {
  const placement = placementOf(survey.setting.attributes);
  if (!survey.generic || specialize.actions.includes("removed")) return "deleted";
  if (
    placement === "none" ||
    (!survey.base && specialize.memory === "keep" && placement !== "create" && placement !== "modify")
  )
    return "ignored";
  if (specialize.actions.includes("moved") || specialize.actions.includes("updated")) return "outdated";
  if (placement === "create" || placement === "modify") return specialize.changes.length > 0 ? "new" : "clean";
  const outdated = specialize.actions.includes("specialized") || specialize.actions.includes("merged");
  const edited = generalize.actions.includes("generalized");
  if (edited) return outdated && !sameVersion(survey.generic, survey.base?.ancestor) ? "diverged" : "edited";
  if (!survey.stage && !survey.base) return "new";
  if (outdated) return "outdated";
  if (generalize.actions.includes("rewrote") || generalize.actions.includes("mended")) return "edited";
  return specialize.changes.length > 0 ? "unlinked" : "clean";
}
