import { placementOf } from "../attributes/attributes.ts";
import { outlineOf } from "../config/hosts.ts";
import type { Config } from "../config/load.ts";
import { type Content, fileOf, textOf, type Version } from "../files/content.ts";
import type { Setting } from "../layers/layer.ts";
import { emptyStep, removalStep } from "../plan/changes.ts";
import { planGenerated } from "../plan/generated.ts";
import { liveOf, type ManagedFile } from "../plan/managed-file.ts";
import { type PlanOptions, planSpecialize } from "../plan/specialize.ts";
import type { Step } from "../plan/step.ts";
import { baseOf, forward, isEdited, type LensFor } from "../plan/versions.ts";
import { Problem, Skipped, within } from "../problem.ts";
import { surveyAnew } from "../repository/managed-file.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { untrusted } from "../repository/trust.ts";
import { pathArgument } from "../text/shell.ts";

/** What -S does to one file. */
export async function specializeStep(
  snapshot: Snapshot,
  surveyed: ManagedFile,
  config: Config,
  options: PlanOptions,
): Promise<Step> {
  if (config.tagsInDoubt && outlineOf(surveyed.generic?.content, surveyed.setting.attributes))
    throw new Problem("has blocks, so it waits until tags.conf is mended");
  const found = within(surveyed.paths.repository, () =>
    rendersToNothing(surveyed.generic, surveyed.setting, options.lensFor),
  )
    ? { ...surveyed, setting: { ...surveyed.setting, attributes: { ignore: true } } }
    : surveyed;
  if (!found.generic || !isLeaving(found)) return place(snapshot, found, config, options);

  const live = liveOf(found, options.force);
  if (found.base && live && !options.force && isEdited(found.base, live.content, options.lensFor)) {
    const what =
      placementOf(found.setting.attributes) === "none"
        ? "no longer applies to this host"
        : "is to be placed differently";
    throw new Problem(`${what}, but has an edit, so it was kept`, {
      hints: [`record the edit first: dotmgr -G ${pathArgument(found.name)}`],
    });
  }
  const removal = removalStep(found);
  snapshot.folderCache.expect(removal);
  try {
    const step = await place(snapshot, { ...surveyAnew(snapshot, found), movedFrom: live?.content }, config, {
      ...options,
      link: options.link || found.placed,
    });
    if (step.changes.length === 0) return removal;
    // A section's file is rewritten, not removed, so the second plan was made for bytes that won't be there.
    if (removal.changes.some((old) => old.after && step.changes.some(({ path }) => path === old.path))) {
      throw new Problem("holds a section, which must go first", {
        hints: [`run dotmgr -D ${pathArgument(found.name)}, then dotmgr -Sl`],
      });
    }
    for (const change of step.changes) change.unseen = false;
    return {
      ...step,
      changes: [...removal.changes, ...step.changes],
      actions: ["moved"],
      memory: step.memory === "keep" ? "forget" : step.memory,
    };
  } catch (error) {
    snapshot.folderCache.retract(removal);
    throw error;
  }
}

export function rendersToNothing(generic: Version | undefined, setting: Setting, lensFor: LensFor): boolean {
  if (!generic || !setting.attributes.template || placementOf(setting.attributes) === "none") return false;
  return textOf(forward(generic.content, lensFor(setting)))?.trim() === "";
}

/** Whether what home has of the file must go before the file can be placed as it now should be. */
function isLeaving({ base, setting }: ManagedFile): boolean {
  if (!base) return false;
  const [was, now] = [base.setting, setting].map(({ attributes }) => placementOf(attributes).replace("copy", "link"));
  return was !== now || base.setting.attributes.path !== setting.attributes.path;
}

async function place(snapshot: Snapshot, found: ManagedFile, config: Config, options: PlanOptions): Promise<Step> {
  const { generic, setting, paths, home } = found;
  const placement = placementOf(setting.attributes);
  if (generic && placement === "none") return emptyStep(found);
  if (generic && (placement === "create" || placement === "modify")) {
    if (home.kind === "missing" && !options.link) return emptyStep(found);
    const specific = (): Content => within(paths.repository, () => forward(generic.content, options.lensFor(setting)));
    const content =
      placement === "modify"
        ? await modified(snapshot, found, specific)
        : home.kind === "missing"
          ? specific()
          : undefined;
    return planGenerated(found, generic, content, options);
  }
  try {
    return planSpecialize(found, options, config.key);
  } catch (error) {
    // A fault that the generic file has by itself is reported at its line there.
    if (generic && !(error instanceof Skipped))
      within(paths.repository, () => baseOf(generic, setting, options.lensFor));
    throw error;
  }
}

async function modified(
  snapshot: Snapshot,
  { name, home }: ManagedFile,
  specific: () => Content,
): Promise<Content | undefined> {
  if (!snapshot.trusted()) throw untrusted("it is made by a script");
  const [script, current] = [specific(), "found" in home ? home.found.content : fileOf(Buffer.alloc(0))];
  if (script.kind !== "file" || current.kind !== "file")
    throw new Problem("modify needs a script and a target that are regular files of up to 16 MiB");
  const output = (await import("../repository/scripts.ts")).runModify(snapshot, name, script.bytes, current.bytes);
  if (output.length === 0 && current.bytes.length > 0)
    throw new Problem("its modify script printed nothing, so it was left as it is");
  return output.equals(current.bytes) ? undefined : fileOf(output);
}
