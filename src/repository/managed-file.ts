import { readlinkSync, statSync } from "node:fs";
import { type Attributes, placementOf } from "../attributes/attributes.ts";
import { targetOf } from "../config/file-settings.ts";
import { signatureOf, statOf } from "../disk/read.ts";
import { type Found, LARGE_FILE, sameContent, sameSignature } from "../files/content.ts";
import { folderOf } from "../host/places.ts";
import type { Setting } from "../layers/layer.ts";
import { holdsLinesOf } from "../placements/section.ts";
import { Held } from "../plan/edit.ts";
import { type Home, isTorn, type ManagedFile } from "../plan/managed-file.ts";
import { markerLine } from "../plan/settle.ts";
import type { Area } from "../plan/step.ts";
import type { Base } from "../plan/versions.ts";
import { Problem } from "../problem.ts";
import { identify, readGeneric, type SettingSource } from "../read/generic.ts";
import type { FileRecord } from "../state/records.ts";
import { pathArgument } from "../text/shell.ts";
import { surveyHome, surveySection } from "./home.ts";
import type { Snapshot } from "./snapshot.ts";
import { requireEncryptRule } from "./stored-forms.ts";
import { requireReach } from "./trust.ts";
import { becameFolder } from "./type-change.ts";

export function pathsOf({ places }: Snapshot, name: string, attributes: Attributes = {}): Record<Area, string> {
  return {
    repository: `${places.repository}/${name}`,
    stage: `${places.stage}/${name}`,
    home: targetOf(places, name, attributes),
  };
}

/** Whether signatures alone show that a file is as the last -S left it. Most files of most runs end here. */
export function isInStep(snapshot: Snapshot, record: FileRecord | undefined, link: boolean): boolean {
  if (!record?.inStep) return false;
  const { inStep, placed } = record;
  const paths = pathsOf(snapshot, record.name, record.setting.attributes);
  const unchanged = (area: Area): boolean => {
    const stats = statOf(paths[area]);
    return sameSignature(inStep[area], stats && signatureOf(stats));
  };
  try {
    if (!unchanged("repository")) return false;
    const isLink = record.ancestor.startsWith("link:");
    // Seen through home's link, one call shows both that the link is ours and that the stage file is unchanged.
    if (placed && !inStep.home && !isLink) return sameSignature(inStep.stage, signatureOf(statSync(paths.home)));
    if (!unchanged("stage")) return false;
    if (!placed) return !link;
    return inStep.home ? unchanged("home") : readlinkSync(paths.home) === record.ancestor.slice("link:".length);
  } catch {
    return false;
  }
}

export async function survey(snapshot: Snapshot, name: string, settingOf: SettingSource): Promise<ManagedFile> {
  const { state } = snapshot;
  const record = state.records.get(name);
  const base = record && state.baseOf(record);
  const { generic, setting } = await readGeneric(snapshot, name, settingOf, base);
  const found = surveyPlaces(snapshot, name, generic, setting, base, base && record);
  if (base || !generic) return found;
  if (found.home.kind === "foreign" && !snapshot.removing && found.home.found.content.kind === "file")
    requireEncryptRule(name, generic, setting, found.home.found.content, snapshot.options.force);
  if (markerLine(generic.content) !== undefined)
    await (await import("../git/history.ts")).refuseUnmerged(snapshot, name);
  return found.stage || found.home.kind === "live"
    ? (await import("./adopt.ts")).adopt(snapshot, found, generic)
    : found;
}

/** The file at the place that it is moving to, as if it had never been deployed. */
export function surveyAnew(snapshot: Snapshot, { name, generic, setting }: ManagedFile): ManagedFile {
  const found = surveyPlaces(snapshot, name, generic, setting, undefined, undefined);
  return found.home.kind === "live" ? { ...found, home: { kind: "foreign", found: found.home.found } } : found;
}

/** A file that has a base is looked for where it was put, whatever its attributes say now. */
function surveyPlaces(
  snapshot: Snapshot,
  name: string,
  generic: Found | undefined,
  setting: Setting,
  base: Base | undefined,
  record: FileRecord | undefined,
): ManagedFile {
  const { state, folderCache } = snapshot;
  const { attributes } = base?.setting ?? setting;
  const paths = pathsOf(snapshot, name, attributes);
  const placement = placementOf(attributes);
  const found: ManagedFile = {
    name,
    paths,
    generic,
    stage: undefined,
    torn: false,
    home: { kind: "missing" },
    base,
    guessed: false,
    surroundings: undefined,
    placed: record?.placed === true,
    setting,
  };
  if (placement === "none") return found;

  requireReach(snapshot, folderOf(paths.home), paths.home);
  // Leaders can take a file past the limit that its generic form stays under.
  const limit =
    LARGE_FILE + (base?.written.kind === "file" && base.written !== base.source ? base.written.bytes.length : 0);
  found.home = surveyHome(snapshot, name, paths.home, limit);
  if (found.home.kind === "blocked" && record?.placed && statOf(paths.home)?.isDirectory())
    found.home = { kind: "blocked", problem: becameFolder(name, paths.home) };
  if (placement === "create" || placement === "modify") return found;

  if (folderCache.behindLink("stage", name) || folderCache.folder(folderOf(paths.stage)).obstacle) {
    throw new Problem("on the stage, a file or link stands where one of its folders belongs", {
      hints: ["remove that with dotmgr -D"],
    });
  }
  const stage = folderCache.find(paths.stage, limit);
  found.stage = stage;
  if (placement === "section") {
    const { home, surroundings } = surveySection(found.home, paths.home, attributes);
    // A section that this stage never wrote was there before dotmgr, and is no edit.
    found.home = home.kind === "live" && !record && !stage ? { kind: "foreign", found: home.found } : home;
    found.surroundings = surroundings;
    const [whole, written] = [surroundings.whole?.content, base?.written];
    const lostMarkers = home.kind === "missing" && record?.placed && whole?.kind === "file" && written?.kind === "file";
    if (lostMarkers && !snapshot.options.force && !snapshot.removing && holdsLinesOf(whole.bytes, written.bytes)) {
      throw new Held("the markers of dotmgr's section are gone, but its lines are not, so it is held", {
        hints: [
          "put comment lines with >>> dotmgr >>> and <<< dotmgr <<< around your part again",
          `or add the section anew at the end: dotmgr -Sl --force ${pathArgument(name)}`,
        ],
      });
    }
  } else found.home = claim(found.home, record, generic, stage);
  if (base && stage) {
    identify(stage, base.written);
    const outdatedCopy = placement !== "link" && stage.content !== base.written && state.isStamp(stage.signature[3]);
    found.torn = outdatedCopy || isTorn(stage, base.written, state.isStamp);
  }
  return found;
}

/** Decides whether something that is not our link has replaced it, or was there before dotmgr. */
function claim(home: Home, record: FileRecord | undefined, generic: Found | undefined, stage: Found | undefined): Home {
  if (home.kind !== "foreign") return home;
  const { found } = home;
  if (found.content.kind === "link") {
    const mirrored =
      stage?.content.kind === "link" && (record?.placed === true || sameContent(found.content, stage.content));
    return mirrored || sameContent(found.content, generic?.content) ? { kind: "live", found } : home;
  }
  if (record) return record.placed ? { kind: "live", found } : home;
  // With no record to go by: a file that took the link's place is younger than the stage file.
  return stage && found.signature[3] > stage.signature[3] ? { kind: "live", found } : home;
}
