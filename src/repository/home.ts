import { basename, dirname, join, resolve } from "node:path";
import type { Attributes } from "../attributes/attributes.ts";
import { readFound, realPath } from "../disk/read.ts";
import { fileOf } from "../files/content.ts";
import { folderOf, isMachinesOwn, nameIn, pretty } from "../host/places.ts";
import { cutSection, leaderByName } from "../placements/section.ts";
import type { Home, Surroundings } from "../plan/managed-file.ts";
import { asProblem, Problem, within } from "../problem.ts";
import type { Snapshot } from "./snapshot.ts";

/** What stands at a file's place in home. Anything that is not our link is foreign until the survey claims it. */
export function surveyHome(snapshot: Snapshot, name: string, path: string, limit: number): Home {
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

/** Narrows what stands in home to dotmgr's section of it. A file without markers counts as missing. */
export function surveySection(
  home: Home,
  path: string,
  attributes: Attributes,
): { home: Home; surroundings: Surroundings } {
  const { comment = leaderByName(path), encoding, eol, raw } = attributes;
  if (home.kind === "blocked") throw home.problem;
  const whole = home.kind === "foreign" ? home.found : undefined;
  if (home.kind !== "missing" && whole?.content.kind !== "file")
    throw new Problem("a section needs a regular file of up to 16 MiB, not a link", { file: path });
  const { section, embed } = within(path, () =>
    cutSection(whole?.content.kind === "file" ? whole.content.bytes : Buffer.alloc(0), comment, {
      encoding,
      fitsEndings: !raw && eol === undefined,
    }),
  );
  return {
    home: whole && section ? { kind: "live", found: { ...whole, content: fileOf(section) } } : { kind: "missing" },
    surroundings: { whole, embed },
  };
}
