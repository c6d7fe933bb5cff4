import type { Audience } from "../blocks/condition.ts";
import { foundAt } from "../disk/read.ts";
import { textOf } from "../files/content.ts";
import { earlierVersions } from "../git/history.ts";
import { TAGS_NAME } from "../host/places.ts";
import { detectSystem, systemTags } from "../host/system.ts";
import { parseTags, tagsOf } from "../host/tags.ts";
import type { Snapshot } from "./snapshot.ts";

const MOST_TRIED = 10;
const found = new WeakMap<Snapshot, Audience[]>();

/** The other tags that this host has had, by the staged tags.conf and its history, newest first. */
export async function formerAudiences(snapshot: Snapshot, current: Audience): Promise<Audience[]> {
  const known = found.get(snapshot);
  if (known) return known;
  const { places, options } = snapshot;
  const detected = systemTags(await detectSystem());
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
  const audiences = [...byTags.values()].slice(0, MOST_TRIED);
  found.set(snapshot, audiences);
  return audiences;
}
