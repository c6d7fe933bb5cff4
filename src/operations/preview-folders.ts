import type { Config } from "../config/config.ts";
import { foundAt } from "../disk/read.ts";
import type { Found } from "../files/content.ts";
import { nameIn } from "../files/paths.ts";
import type { LeftAlone } from "../follow/left-alone.ts";
import { leftAloneBy } from "../follow/left-alone.ts";
import { surveyFolders } from "../follow/survey.ts";
import type { NewFile } from "../follow/walk.ts";
import type { Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { attempt } from "../problem.ts";
import { managedUnder, nameOf, namesOfArguments, select } from "../repository/select.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget, targetOf } from "../repository/targets.ts";
import type { Preview } from "./preview.ts";

/** The managed files that the paths name, and what -G would record or hold there in followed folders. */
export function previewFolders(
  snapshot: Snapshot,
  config: Config,
  paths: readonly string[],
): { names: string[]; left: LeftAlone; previews: Preview[] } {
  const { places } = snapshot;
  const changes = surveyFolders(snapshot, config);
  const given = namesOfArguments(snapshot, paths);
  const isAsked = (name: string): boolean =>
    paths.length === 0 || given.some((each) => each === "" || nameIn(each, name) !== undefined);
  const adding = ({ name, path }: NewFile): Preview => ({
    name,
    target: path,
    state: "added",
    generalize: between(path, undefined, foundAt(path)),
  });
  const deleting = (name: string): Preview => {
    const target = recordedTarget(snapshot, name);
    return {
      name,
      target,
      state: "removed",
      generalize: between(target, foundAt(`${places.stage}/${name}`), undefined),
    };
  };
  const previews = [
    ...changes.added.map(adding),
    ...changes.removed.map(deleting),
    ...changes.moved.map(
      ({ from, to }): Preview => ({
        name: to,
        target: targetOf(places, to, config.attributesOf(to)),
        state: "moved",
        from,
      }),
    ),
    ...changes.held.map(
      ({ name, path, problem, command }): Preview => ({ name, target: path, state: "held", problem, command }),
    ),
  ].filter(
    ({ name, from = name, command }) =>
      isAsked(name) || isAsked(from) || (command && given.some((each) => nameIn(name, each))),
  );

  const isExplained = (path: string): boolean => {
    const name = attempt(() => nameOf(snapshot, path));
    return (
      typeof name === "string" &&
      managedUnder(snapshot, name).length === 0 &&
      previews.some((each) => nameIn(name, each.name) !== undefined)
    );
  };
  const rest = paths.filter((path) => !isExplained(path));
  return {
    names: rest.length > 0 || paths.length === 0 ? select(snapshot, rest) : [],
    left: leftAloneBy(snapshot, changes),
    previews,
  };
}

function between(path: string, before: Found | undefined, after: Found | undefined): Step {
  return plainStep(path, [{ area: "repository", path, before, after }]);
}
