import { readlinkSync } from "node:fs";
import { readFound, signatureOf, statOf } from "../disk/read.ts";
import type { FileRecord } from "../disk/records.ts";
import { folderOf } from "../host/places.ts";
import type { Setting } from "../layers/layer.ts";
import { type Content, type Found, LARGE_FILE, sameContent, sameSignature } from "../plan/content.ts";
import { markerLine } from "../plan/settle.ts";
import type { Area } from "../plan/step.ts";
import { type Home, isTorn, type Survey } from "../plan/survey.ts";
import { Problem } from "../problem.ts";
import { surveyHome } from "./home.ts";
import type { Workspace } from "./workspace.ts";

/** Asked only when needed: -G gets by on the setting that the file was written with. */
export type SettingSource = (
  name: string,
  generic: Found | undefined,
  recorded: Setting | undefined,
) => Promise<Setting> | Setting;

export function pathsOf({ places }: Workspace, name: string): Record<Area, string> {
  return {
    repository: `${places.repository}/${name}`,
    stage: `${places.stage}/${name}`,
    home: `${places.home}/${name}`,
  };
}

/** Whether signatures alone show that a file is as the last -S left it. Most files of most runs end here. */
export function isInStep(workspace: Workspace, record: FileRecord | undefined, link: boolean): boolean {
  if (!record?.inStep) return false;
  const { inStep, placed } = record;
  const paths = pathsOf(workspace, record.name);
  const unchanged = (area: Area): boolean => {
    const stats = statOf(paths[area]);
    return sameSignature(inStep[area], stats && signatureOf(stats));
  };
  try {
    if (!unchanged("repository") || !unchanged("stage")) return false;
    if (!placed) return !link;
    if (inStep.home) return unchanged("home");
    return (
      readlinkSync(paths.home) ===
      (record.ancestor.startsWith("link:") ? record.ancestor.slice("link:".length) : paths.stage)
    );
  } catch {
    return false;
  }
}

export async function survey(workspace: Workspace, name: string, settingOf: SettingSource): Promise<Survey> {
  const { state, terrain } = workspace;
  const paths = pathsOf(workspace, name);
  const record = state.records.get(name);
  const base = record && state.baseOf(record);

  const stats = terrain.behindLink("repository", name) ? undefined : terrain.stat(paths.repository);
  const generic = stats && !stats.isDirectory() ? readFound(paths.repository, stats) : undefined;
  if (terrain.behindLink("stage", name) || terrain.folder(folderOf(paths.stage)).obstacle) {
    throw new Problem("on the stage, a file or link stands where one of its folders belongs", {
      hints: ["remove that with dotmgr -D"],
    });
  }
  // Leaders can take a file past the limit that its generic form stays under.
  const limit =
    LARGE_FILE + (base?.written.kind === "file" && base.written !== base.source ? base.written.bytes.length : 0);
  const stage = terrain.find(paths.stage, limit);
  const home = claim(surveyHome(workspace, name, paths.home, limit), base && record, generic, stage);
  if (base) {
    identify(stage, base.written);
    identify(generic, base.ancestor.content);
  }

  const setting = await settingOf(name, generic, base?.setting);
  const torn = stage !== undefined && base !== undefined && isTorn(stage, base.written, state.isStamp);
  const found: Survey = {
    name,
    paths,
    generic,
    stage,
    torn,
    home,
    base,
    guessed: false,
    placed: base !== undefined && record?.placed === true,
    setting,
  };
  if (base || !generic) return found;
  if (markerLine(generic.content) !== undefined)
    await (await import("../git/history.ts")).refuseUnmerged(workspace, name);
  return stage || home.kind === "live" ? (await import("./adopt.ts")).adopt(workspace, found, generic) : found;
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

/** Ties what state holds to the same content on disk: it needn't be stored twice, and a large one can be read there. */
function identify(found: Found | undefined, stored: Content): void {
  if (!found || !sameContent(found.content, stored)) return;
  if (stored.kind === "large" && found.content.kind === "large") stored.path = found.content.path;
  else found.content = stored;
}
