import { basename, dirname, join, resolve } from "node:path";
import { readFound, realPath } from "../disk/read.ts";
import { folderOf, pretty } from "../host/places.ts";
import type { Home } from "../plan/survey.ts";
import { asProblem, Problem } from "../problem.ts";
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
