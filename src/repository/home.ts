import { basename, dirname, join, resolve } from "node:path";
import type { Attributes } from "../attributes/attributes.ts";
import { readFound, realPath } from "../disk/read.ts";
import { fileOf } from "../files/content.ts";
import { isMachinesOwn } from "../files/names.ts";
import { folderOf, nameIn, pretty } from "../files/paths.ts";
import type { Placement } from "../placements/placement.ts";
import { Held } from "../plan/edit.ts";
import type { Home, ManagedFile } from "../plan/managed-file.ts";
import { asProblem, Problem, within } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";
import type { Snapshot } from "./snapshot.ts";

/** What stands at a file's place in home. Anything that is not our link is foreign until its record says otherwise. */
export function readHome(snapshot: Snapshot, name: string, path: string, limit: number): Home {
  const { places, folderCache } = snapshot;
  const blocked = (message: string, hint: string): Home => {
    return { kind: "blocked", problem: new Problem(message, { file: path, hints: [hint] }) };
  };
  try {
    const folder = folderCache.folder(folderOf(path));
    if (folder.obstacle)
      return blocked(`${pretty(folder.obstacle, places.home)} is in the way, and is no folder`, "move it away");
    const { owner } = folder;
    const staged = `${folderCache.real.stage}/${name}`;
    if (owner && `${folder.real}/${basename(path)}` === staged) return { kind: "stage" };
    if (owner)
      return blocked(
        `this path leads into dotmgr's ${owner} folder`,
        "if one of its folders is a link, replace that with a real folder",
      );

    if (isMachinesOwn(nameIn(places.home, path)))
      return blocked("this file belongs to this machine alone", "give the file another path");
    const stats = folderCache.stat(path);
    if (!stats) return { kind: "missing" };
    const found = readFound(path, stats, limit);
    if (found.content.kind === "link") {
      const target = resolve(folder.real, found.content.target);
      const ours = target === `${places.stage}/${name}` || join(realPath(dirname(target)), basename(target)) === staged;
      if (ours) return { kind: "linked", found };
    }
    return { kind: "foreign", found };
  } catch (error) {
    return { kind: "blocked", problem: asProblem(error, path) };
  }
}

/** Narrows what stands in home to dotmgr's part of it. A file without one counts as missing. */
export function narrowedToPart(
  { options, removing }: Snapshot,
  { name, home, paths, base, stage, placed }: ManagedFile,
  { cut, isUnmarkedIn }: NonNullable<Placement["part"]>,
  attributes: Attributes,
): Pick<ManagedFile, "home" | "surroundings"> {
  if (home.kind === "blocked") throw home.problem;
  const whole = home.kind === "foreign" ? home.found : undefined;
  if (home.kind !== "missing" && whole?.content.kind !== "file")
    throw new Problem("a section needs a regular file of up to 16 MiB, not a link", { file: paths.home });
  const bytes = whole?.content.kind === "file" ? whole.content.bytes : Buffer.alloc(0);
  const { part, embed } = within(paths.home, () => cut(bytes, paths.home, attributes));
  const surroundings = { whole, embed };
  // A part that this stage never wrote was there before dotmgr, and is no edit.
  if (whole && part)
    return {
      home: { kind: base || stage ? "live" : "foreign", found: { ...whole, content: fileOf(part) } },
      surroundings,
    };

  const lostMarkers = placed && base?.written.kind === "file" && isUnmarkedIn(bytes, base.written.bytes);
  if (!lostMarkers || options.force || removing) return { home: { kind: "missing" }, surroundings };
  throw new Held("the markers of dotmgr's section are gone, but its lines are not, so it is held", {
    hints: [
      "put comment lines with >>> dotmgr >>> and <<< dotmgr <<< around your part again",
      `or add the section anew at the end: dotmgr -Sl --force ${pathArgument(name)}`,
    ],
  });
}
