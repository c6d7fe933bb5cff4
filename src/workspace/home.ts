import { basename, dirname, join, resolve } from "node:path";
import type { Attributes } from "../attributes/attributes.ts";
import { readFound, realPath } from "../disk/read.ts";
import { folderOf, isMachinesOwn, nameIn, pretty } from "../host/places.ts";
import { cutSection, leaderByName } from "../layers/section.ts";
import { fileOf } from "../plan/content.ts";
import type { Frame, Home } from "../plan/survey.ts";
import { asProblem, Problem, within } from "../problem.ts";
import type { Workspace } from "./workspace.ts";

/** What stands at a file's place in home. Anything that is not our link is foreign until the survey claims it. */
export function surveyHome(workspace: Workspace, name: string, path: string, limit: number): Home {
  const { places, terrain } = workspace;
  const blocked = (message: string, hint: string): Home => {
    return { kind: "blocked", problem: new Problem(message, { file: path, hints: [hint] }) };
  };
  try {
    const folder = terrain.folder(folderOf(path));
    if (folder.obstacle)
      return blocked(`${pretty(folder.obstacle, places.home)} is in the way, and is no folder`, "move it away");
    const { owner } = folder;
    const staged = `${terrain.real.stage}/${name}`;
    if (owner && `${folder.real}/${basename(path)}` === staged) return { kind: "stage" };
    if (owner)
      return blocked(
        `this path leads into dotmgr's ${owner} folder`,
        "if one of its folders is a link, replace that with a real folder",
      );

    if (isMachinesOwn(nameIn(places.home, path)))
      return blocked("this file belongs to this machine alone", "give the file another path");
    const stats = terrain.stat(path);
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
export function surveySection(home: Home, path: string, attributes: Attributes): { home: Home; frame: Frame } {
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
    frame: { whole, embed },
  };
}
