import { foundAt, realPath } from "../disk/read.ts";
import { expand, nameIn } from "../host/places.ts";
import type { Step } from "../plan/step.ts";
import type { Workspace } from "./workspace.ts";

/**
 * Stow links whole folders where it can. Such a link must give way to a real folder before any file is linked
 * in it, or that link would be made inside the stow directory.
 */
export function planUnfolding({ places, terrain }: Workspace, stowDirectory: string, names: readonly string[]): Step[] {
  const stow = realPath(expand(stowDirectory, places.home, places.home));
  const seen = new Set<string>();
  const steps: Step[] = [];
  for (const name of names) {
    for (let slash = name.indexOf("/"); slash > 0; slash = name.indexOf("/", slash + 1)) {
      const path = `${places.home}/${name.slice(0, slash)}`;
      if (seen.size === seen.add(path).size || !terrain.stat(path)?.isSymbolicLink() || !nameIn(stow, realPath(path)))
        continue;
      steps.push({
        name: path,
        shown: path,
        changes: [{ area: "home", path, before: foundAt(path), after: undefined, backup: "original" }],
        memory: "keep",
        actions: ["unfolded"],
        warnings: [],
      });
      terrain.forget(path);
    }
  }
  return steps;
}
