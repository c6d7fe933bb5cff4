import { foundAt, realPath } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { fileOf } from "../plan/content.ts";
import type { Area, Change, Step } from "../plan/step.ts";
import { plainStep } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { decode, encode } from "../text/encoding.ts";
import { backstage, type Context } from "./context.ts";
import { generalize } from "./generalize.ts";
import { carryOut } from "./run.ts";
import { specialize } from "./specialize.ts";
import { openWorkspace } from "./workspace.ts";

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
export function rewriteFile(context: Context, ...edit: Parameters<typeof rewriting>): Step | undefined {
  const change = rewriting(...edit);
  if (!change) return undefined;
  return carryOut(openWorkspace(context), [plainStep(change.path, [change], "updated")])[0];
}

/** Edits one of dotmgr's own files in the repository, and brings the live one along. */
export async function rewriteConfig(context: Context, name: string, rewrite: Rewrite): Promise<Step | undefined> {
  const path = `${context.places.repository}/${name}`;
  const quiet = backstage(context);
  const deployed = openWorkspace(context).state.records.get(name) !== undefined;
  if (deployed) await generalize(quiet, [path]);
  const step = rewriteFile(context, "repository", path, rewrite);
  const vacant = !foundAt(`${context.places.home}/${name}`);
  if (step && !context.options.dryRun) await specialize(quiet, [path], { link: vacant });
  return step && { ...step, name };
}
