import { applyPlan } from "../apply/apply.ts";
import { foundAt } from "../disk/read.ts";
import { type Found, fileOf, textOf } from "../files/content.ts";
import { findUpstream } from "../git/remote.ts";
import { type Change, plainStep, type Step } from "../plan/step.ts";
import { asProblem, Problem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import { requireNotEjected } from "../repository/released.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { type Launch, MARK, type ServiceManager } from "./service-manager.ts";

export async function installService(run: Run, manager: ServiceManager, launch: Launch): Promise<void> {
  const { places, options, report } = run;
  requireNotEjected(takeSnapshot(run));
  await findUpstream(places.repository);

  const text = manager.describe(launch);
  const before = foundAt(manager.file);
  const isCurrent = textOf(before?.content) === text;
  if (!isCurrent) {
    const change = changeOf(run, manager.file, before, { content: fileOf(Buffer.from(text)), mode: 0o644 });
    if (!(await apply(run, plainStep(manager.file, [change], before ? "updated" : "created")))) return;
  }

  try {
    const state = isCurrent ? manager.state() : undefined;
    if (state?.running && state.startsAtLogin) return report.result("the service is installed and running already");
    if (!options.dryRun) await manager.start();
  } catch (error) {
    throw asProblem(error).in("", "the service's file is in place; to start it, run this again in a login session");
  }
  report.result(`${options.dryRun ? "would start" : "started"} the service, which starts again at each login`);
}

export async function removeService(run: Run, manager: ServiceManager): Promise<void> {
  const { options, report } = run;
  const removalOf = (path: string): Change[] => {
    const before = foundAt(path);
    if (!before) return [];
    return [
      path === manager.file ? changeOf(run, path, before, undefined) : { area: "home", path, before, after: undefined },
    ];
  };
  const removals = (): Change[] => [...manager.links, manager.file].flatMap(removalOf);
  if (removals().length === 0) return report.result("no service is installed");

  try {
    if (!options.dryRun) await manager.stop();
    report.result(`${options.dryRun ? "would stop" : "stopped"} the service`);
  } catch (error) {
    report.fail(asProblem(error).in("", "if the service is running, it goes on until you log out"));
  }
  await apply({ ...run, standalone: true }, plainStep(manager.file, removals(), "removed"));
}

export function isDotmgrsOwn({ content }: Found): boolean {
  return textOf(content)?.includes(MARK) === true;
}

function changeOf({ options }: Run, path: string, before: Found | undefined, after: Change["after"]): Change {
  const isUsers = before !== undefined && !isDotmgrsOwn(before);
  if (isUsers && !options.force)
    throw new Problem("dotmgr did not write this file, so it was left alone", {
      file: path,
      hints: ["to go on, after a backup, add --force"],
    });
  return { area: "home", path, before, after, durable: true, backup: before && (isUsers ? "original" : "edit") };
}

/** The lock is held for this alone: a watcher that is asked to stop may need it to finish. */
function apply(run: Run, step: Step): Promise<boolean> {
  return exclusively(run, async () => (await applyPlan(takeSnapshot(run), [step])).done.length > 0);
}
