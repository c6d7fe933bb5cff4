import type { Rewrite } from "../apply/rewrite.ts";
import { rewriteFile } from "../apply/rewrite.ts";
import { foundAt } from "../disk/read.ts";
import type { Step } from "../plan/step.ts";
import type { Run } from "../repository/run.ts";
import { asDetail } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { generalize } from "./generalize.ts";
import { specialize } from "./specialize.ts";

/** Edits one of dotmgr's own files in the repository, and brings the live one along. */
export async function rewriteConfig(run: Run, name: string, rewrite: Rewrite): Promise<Step | undefined> {
  const path = `${run.places.repository}/${name}`;
  const quiet = asDetail(run);
  const deployed = takeSnapshot(run).state.records.get(name) !== undefined;
  if (deployed) await generalize(quiet, [path]);
  const step = await rewriteFile(run, "repository", path, rewrite);
  const vacant = !foundAt(`${run.places.home}/${name}`);
  if (step && !run.options.dryRun) await specialize(quiet, [path], { link: vacant });
  return step && { ...step, name };
}
