import { type Content, type Version, withRunBits } from "../files/content.ts";
import { guardedMode } from "../layers/layer.ts";
import { placementOf } from "../placements/table.ts";
import { Problem } from "../problem.ts";
import { emptyStep, type Layout, put } from "./changes.ts";
import type { ManagedFile } from "./managed-file.ts";
import type { Step } from "./step.ts";

/**
 * For `create` and `modify`, whose files belong to the machine: they have no stage file and no way back.
 * `content` is what the target should hold, or undefined to leave that as it is.
 */
export function planGenerated(
  file: ManagedFile,
  generic: Version,
  content: Content | undefined,
  { umask }: Layout,
): Step {
  const { home, setting } = file;
  if (home.kind === "blocked") throw home.problem;
  if (home.kind === "stage")
    throw new Problem("its folder is a link into the stage", { hints: ["replace that link with a real folder"] });
  const before = home.kind === "missing" ? undefined : home.found;
  const step = emptyStep(file);
  const wanted = content ?? before?.content;
  if (!wanted) return step;
  const usual = withRunBits(0o666 & ~umask, generic.executable && !placementOf(setting.attributes)?.isScript);
  for (const change of put(
    file,
    "home",
    before,
    wanted,
    guardedMode(setting.attributes.mode ?? before?.mode ?? usual, setting),
  )) {
    step.changes.push({ ...change, durable: true, backup: before && content ? "original" : undefined });
    step.actions.push(before ? "updated" : "created");
  }
  return step;
}
