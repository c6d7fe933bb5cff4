import type { Audience } from "../blocks/condition.ts";
import { type Content, type Found, sameContent, type Version } from "../files/content.ts";
import type { Setting } from "../layers/layer.ts";
import { isTorn, type ManagedFile } from "../plan/managed-file.ts";
import { type Base, baseOf } from "../plan/versions.ts";
import { Problem, Skipped } from "../problem.ts";
import { distance } from "../text/hunks.ts";
import { splitLines } from "../text/lines.ts";

import { planOptions, type Snapshot } from "./snapshot.ts";

/**
 * Finds the base of a stage file that state has no record of: one from classic dotmgr, or from before the
 * state was lost. If no version of the repository gives it exactly, it is an edit of the one it is closest to.
 */
export async function adopt(snapshot: Snapshot, survey: ManagedFile, generic: Found): Promise<ManagedFile> {
  const { lensFor } = planOptions(snapshot);
  const { setting, home } = survey;
  const found = survey.stage ?? (home.kind === "live" ? home.found : undefined);
  if (!found) return survey;
  const live = found.content;
  const candidates: Base[] = [];
  let settings = [setting];

  const exact = (version: Version): Base | undefined => {
    // Classic dotmgr dropped run bits, so a missing one is no edit.
    const ancestor = { content: version.content, executable: version.executable && found.executable };
    try {
      for (const each of settings) {
        const base = baseOf(ancestor, each, lensFor);
        candidates.push(base);
        if (sameContent(base.written, live)) return base;
      }
    } catch (error) {
      if (!(error instanceof Problem) || (error instanceof Skipped && version === generic)) throw error;
    }
    // It also left a file as it was unless line 1 was a comment.
    if (!sameContent(version.content, live) || setting.attributes.template) return undefined;
    return baseOf(ancestor, { ...setting, attributes: { ...setting.attributes, raw: true } }, lensFor);
  };

  const current = exact(generic);
  if (current) return { ...survey, base: current };
  if (survey.stage && candidates[0] && isTorn(survey.stage, candidates[0].written, snapshot.state.isStamp)) {
    return { ...survey, torn: true, base: candidates[0] };
  }
  const { earlierVersions } = await import("../git/history.ts");
  // The stage may also have been written before the host's tags changed.
  const audiences = setting.attributes.raw
    ? []
    : await (await import("./former-tags.ts")).formerAudiences(snapshot, setting.audience);
  settings = [setting, ...audiences.map((audience) => withAudience(setting, audience))];
  const retagged = audiences.length > 0 ? exact(generic) : undefined;
  if (retagged) return { ...survey, base: retagged };
  for (const version of await earlierVersions(snapshot, survey.name)) {
    const content = generic.stored
      ? await (await import("../secrets/encryption.ts")).decrypted(snapshot, version.content).catch(() => undefined)
      : version.content;
    const base = content && exact({ ...version, content });
    if (base) return { ...survey, base };
  }

  const distances = candidates.map(({ written }) => distanceBetween(written, live));
  const base = candidates[distances.indexOf(Math.min(...distances))] ?? baseOf(generic, setting, lensFor);
  const ancestor = { content: base.ancestor.content, executable: generic.executable };
  return { ...survey, base: { ...base, ancestor }, guessed: true };
}

/** A template goes by the answers that it has been given so far. */
function withAudience(setting: Setting, audience: Audience): Setting {
  return { ...setting, audience, ...(setting.memo && { memo: { ...setting.memo } }) };
}

function distanceBetween(a: Content, b: Content): number {
  if (a.kind !== "file" || b.kind !== "file") return Number.POSITIVE_INFINITY;
  return distance(splitLines(a.bytes.toString("latin1")), splitLines(b.bytes.toString("latin1")));
}
