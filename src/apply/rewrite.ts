import { foundAt, realPath } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { fileOf } from "../files/content.ts";
import type { Area, Change, Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { decode, encode } from "../text/encoding.ts";
import { applyPlan } from "./apply.ts";

export type Rewrite = (text: string) => string;

/** The change that edits a text file in its own encoding, if there is anything to change. In home it follows links. */
export function rewriting(area: Area, given: string, rewrite: Rewrite, newMode = 0o666): Change | undefined {
  const path = area === "home" ? realPath(given) : given;
  const before = foundAt(path);
  const content = before?.content ?? fileOf(Buffer.alloc(0));
  const decoded = content.kind === "file" ? decode(content.bytes) : undefined;
  if (!decoded) throw new Problem("this is not a text file", { file: path });
  const text = rewrite(decoded.text);
  if (text === decoded.text) return undefined;
  const after = { content: fileOf(encode(text, decoded.form)), mode: before?.mode ?? newMode & ~currentUmask() };
  return { area, path, before, after, durable: true };
}

/** Makes that change through the journal. Returns the step if it was done. */
export async function rewriteFile(run: Run, ...edit: Parameters<typeof rewriting>): Promise<Step | undefined> {
  const change = rewriting(...edit);
  if (!change) return undefined;
  return (await applyPlan(takeSnapshot(run), [plainStep(change.path, [change], "updated")])).done[0];
}
