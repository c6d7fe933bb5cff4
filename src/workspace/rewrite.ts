import { foundAt, realPath } from "../disk/read.ts";
import { currentUmask } from "../disk/write.ts";
import { decode, encode } from "../layers/encoding.ts";
import { fileOf } from "../plan/content.ts";
import type { Area, Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import type { Context } from "./context.ts";
import { generalize } from "./generalize.ts";
import { carryOut } from "./run.ts";
import { specialize } from "./specialize.ts";
import { openWorkspace } from "./workspace.ts";

export type Rewrite = (text: string) => string;

/** Edits a text file in its own encoding, through the journal. Returns the step if there was anything to do. */
export function rewriteFile(
  context: Context,
  area: Area,
  given: string,
  rewrite: Rewrite,
  newMode = 0o666,
): Step | undefined {
  const path = area === "home" ? realPath(given) : given;
  const before = foundAt(path);
  const decoded =
    before?.content.kind === "file" ? decode(before.content.bytes) : before ? undefined : decode(Buffer.alloc(0));
  if (!decoded) throw new Problem("this is not a text file", { file: path });
  const text = rewrite(decoded.text);
  if (text === decoded.text) return undefined;
  const after = { content: fileOf(encode(text, decoded.form)), mode: before?.mode ?? newMode & ~currentUmask() };
  const changes = [{ area, path, before, after, durable: true }];
  return carryOut(openWorkspace(context), [
    { name: path, shown: path, changes, memory: "keep", actions: ["updated"], warnings: [] },
  ])[0];
}

/** Edits one of dotmgr's own files in the repository, and brings the live one along. */
export async function rewriteConfig(context: Context, name: string, rewrite: Rewrite): Promise<Step | undefined> {
  const path = `${context.places.repository}/${name}`;
  const quiet = { ...context, report: { ...context.report, result: (): void => {} } };
  const deployed = openWorkspace(context).state.records.get(name) !== undefined;
  if (deployed) await generalize(quiet, [path]);
  const step = rewriteFile(context, "repository", path, rewrite);
  const vacant = !foundAt(`${context.places.home}/${name}`);
  if (step && !context.options.dryRun) await specialize(quiet, [path], { link: vacant });
  return step && { ...step, name };
}
