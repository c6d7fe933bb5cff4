import type { Audience } from "../blocks/condition.ts";
import { foundAt } from "../disk/read.ts";
import type { Content, Version } from "../files/content.ts";
import { sameContent, textOf } from "../files/content.ts";
import { TAGS_NAME } from "../files/names.ts";
import { readBlobs } from "../git/blobs.ts";
import { blobsInHistory } from "../git/history.ts";
import { detectSystem, systemTags } from "../host/system.ts";
import { parseTags, tagsOf } from "../host/tags.ts";
import { lensFor } from "../layers/lens.ts";
import type { ManagedFile } from "../plan/managed-file.ts";
import { isTorn } from "../plan/managed-file.ts";
import type { Base } from "../plan/versions.ts";
import { baseOf } from "../plan/versions.ts";
import { Problem, Skipped } from "../problem.ts";
import { distance } from "../text/hunks.ts";
import { splitLines } from "../text/lines.ts";
import type { Snapshot } from "./snapshot.ts";

const MOST_FORMER_TAGS = 10;

/**
 * Finds the base of a stage file that state has no record of: one from classic dotmgr, or from before the
 * state was lost. If no version of the repository gives it exactly, it is an edit of the one it is closest to.
 * `inPlainText` is for an encrypted file's earlier versions.
 */
export async function adopt(
  snapshot: Snapshot,
  file: ManagedFile,
  inPlainText?: (content: Content) => Promise<Content | undefined>,
): Promise<ManagedFile> {
  const { setting, home, generic } = file;
  const found = file.stage ?? (home.kind === "live" ? home.found : undefined);
  if (!found || !generic) return file;
  const live = found.content;
  const candidates: Base[] = [];
  let settings = [setting];

  const exact = (version: Version): Base | undefined => {
    // Classic dotmgr dropped run bits, so a missing one is no edit.
    const ancestor = { content: version.content, executable: version.executable && found.executable };
    try {
      for (const each of settings) {
        // Under earlier tags, a template goes by the answers that it has been given so far.
        const base = baseOf(ancestor, each, each === setting ? file.lensFor : lensFor);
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
  if (current) return { ...file, base: current };
  if (file.stage && candidates[0] && isTorn(file.stage, candidates[0].written, snapshot.state.isStamp))
    return { ...file, torn: true, base: candidates[0] };

  // The stage may also have been written before the host's tags changed.
  const audiences = setting.attributes.raw
    ? []
    : await snapshot.cached("former tags", () => formerAudiences(snapshot, setting.audience));
  const memo = (): object | undefined => setting.memo && { memo: { ...setting.memo } };
  settings = [setting, ...audiences.map((audience) => ({ ...setting, audience, ...memo() }))];
  const retagged = audiences.length > 0 ? exact(generic) : undefined;
  if (retagged) return { ...file, base: retagged };
  for (const version of await earlierVersions(snapshot, file.name)) {
    const content = inPlainText ? await inPlainText(version.content) : version.content;
    const base = content && exact({ ...version, content });
    if (base) return { ...file, base };
  }

  const distances = candidates.map(({ written }) => distanceBetween(written, live));
  const base = candidates[distances.indexOf(Math.min(...distances))] ?? baseOf(generic, setting, file.lensFor);
  const ancestor = { content: base.ancestor.content, executable: generic.executable };
  return { ...file, base: { ...base, ancestor }, guessed: true };
}

/** A file's committed versions, newest first. One log serves all files. */
async function earlierVersions({ places: { repository }, cached }: Snapshot, name: string): Promise<Version[]> {
  const log = await cached("git log", () => blobsInHistory(repository));
  return (await readBlobs(repository, log.get(name) ?? [])).filter(({ content }) => content.kind !== "large");
}

/** The other tags that this host has had, by the staged tags.conf and its history, newest first. */
async function formerAudiences(snapshot: Snapshot, current: Audience): Promise<Audience[]> {
  const { places, options } = snapshot;
  const detected = systemTags(detectSystem());
  const versions = [
    foundAt(`${places.stage}/${TAGS_NAME}`),
    foundAt(`${places.repository}/${TAGS_NAME}`),
    ...(await earlierVersions(snapshot, TAGS_NAME)),
  ];
  const byTags = new Map<string, Audience>();
  for (const version of versions) {
    const text = textOf(version?.content);
    const host = text === undefined ? undefined : tagsOf(parseTags(text, "").hosts, options.host, detected);
    if (host?.known) byTags.set(host.tags.toSorted().join(" "), { user: current.user, tags: host.tags });
  }
  byTags.delete(current.tags.toSorted().join(" "));
  return [...byTags.values()].slice(0, MOST_FORMER_TAGS);
}

function distanceBetween(a: Content, b: Content): number {
  if (a.kind !== "file" || b.kind !== "file") return Number.POSITIVE_INFINITY;
  return distance(splitLines(a.bytes.toString("latin1")), splitLines(b.bytes.toString("latin1")));
}
