import { applyPlan } from "../apply/apply.ts";
import { patternFor, withRuleEdits } from "../attributes/editing.ts";
import { fixedAttributesOf } from "../config/file-settings.ts";
import { loadConfig } from "../config/load.ts";
import { nameIn } from "../files/paths.ts";
import { planDelete } from "../plan/delete.ts";
import type { Handled } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { readFiles } from "../read/files.ts";
import { recordedSettings } from "../read/generic.ts";
import type { Run } from "../repository/run.ts";
import { namesOfArguments, select } from "../repository/select.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { planEach } from "../tree/each-file.ts";
import { rewriteRules } from "./rewrite-config.ts";

/** forget: stops managing files on every host. A rule tells the others to keep theirs. Returns what may be committed. */
export async function forget(run: Run, paths: readonly string[]): Promise<Handled[]> {
  const first = takeSnapshot(run);
  const names = select(first, paths);
  const roots = namesOfArguments(first, paths);
  if (roots.includes("") || names.some(fixedAttributesOf))
    throw new Problem("dotmgr needs its own files, so nothing was forgotten", {
      hints: ["to stop using dotmgr on this machine: dotmgr eject"],
    });
  const patterns = roots.flatMap((root) => {
    if (names.includes(root)) return patternFor(root);
    return names.some((name) => nameIn(root, name)) ? patternFor(`${root}/`) : [];
  });
  if (patterns.length === 0) return [];
  // The rule goes first: without it, the other hosts would lose their files.
  const ruled = await rewriteRules(run, (text) =>
    withRuleEdits(
      text,
      patterns.map((pattern) => [pattern, ["forgotten"]]),
    ),
  );
  if (ruled.length === 0 && !(await loadConfig(first)).attributesOf(names[0] as string).forgotten) return [];

  const snapshot = takeSnapshot({ ...run, secrets: "reuse", removing: true });
  const config = await loadConfig(snapshot);
  const files = readFiles(snapshot, config, names, recordedSettings(snapshot, config));
  const plan = await planEach(snapshot, files, (file) => planDelete(file, { fromRepository: true, keep: true }));
  return [...ruled, ...(await applyPlan(snapshot, plan, config)).done];
}
