import { foundAt, realPath } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { fileOf } from "../files/content.ts";
import { generalize } from "../operations/generalize.ts";
import { specialize } from "../operations/specialize.ts";
import type { Area, Change, Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { asDetail, type Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { decode, encode } from "../text/encoding.ts";
import { applyPlan } from "./apply.ts";

export type Rewrite = (text: string) => string;

/** The change that edits a text file in its own encoding, if there is anything to change. In home it follows links. */
export function rewriting(area: Area, given: string, rewrite: Rewrite, newMode = 0o666): Change | undefined {
  const path = area === "home" ? realPath(given) : given;
  const before = foundAt(path);
  const decoded =
    before?.content.kind === "file" ? decode(before.content.bytes) : before ? undefined : decode(Buffer.alloc(0));
  if (!decoded) throw new Problem("this is not a text file", { file: path });
  const text = rewrite(decoded.text);
  if (text === decoded.text) return undefined;
  const after = { content: fileOf(encode(text, decoded.form)), mode: before?.mode ?? newMode & ~currentUmask() };
  return { area, path, before, after, durable: true };
}

/** Makes that change through the journal. Returns the step if it was done. */
export function rewriteFile(run: Run, ...edit: Parameters<typeof rewriting>): Step | undefined {
  const change = rewriting(...edit);
  if (!change) return undefined;
  return applyPlan(takeSnapshot(run), [plainStep(change.path, [change], "updated")])[0];
}

/** Edits one of dotmgr's own files in the repository, and brings the live one along. */
export async function rewriteConfig(run: Run, name: string, rewrite: Rewrite): Promise<Step | undefined> {
  const path = `${run.places.repository}/${name}`;
  const quiet = asDetail(run);
  const deployed = takeSnapshot(run).state.records.get(name) !== undefined;
  if (deployed) await generalize(quiet, [path]);
  const step = rewriteFile(run, "repository", path, rewrite);
  const vacant = !foundAt(`${run.places.home}/${name}`);
  if (step && !run.options.dryRun) await specialize(quiet, [path], { link: vacant });
  return step && { ...step, name };
}
