import { editorOf, withFiles } from "../host/programs.ts";
import { Problem } from "../problem.ts";
import { select } from "../workspace/select.ts";
import { currentSettings } from "../workspace/settings.ts";
import { specialize } from "../workspace/specialize.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, { operands }) => {
  const { places, options, report } = context;
  const files = select(openWorkspace(context), operands).map((name) => `${places.repository}/${name}`);
  if (files.length === 0) return;
  const editor = editorOf(await currentSettings(context));
  if (options.dryRun) return report.result(`would open ${files.join(", ")} in ${editor}`);
  // The lock is not held meanwhile: an editor may stay open for hours.
  const status = withFiles(editor, files);
  if (status !== 0) {
    throw new Problem(`${editor} exited with status ${status}, so nothing was specialized`, {
      hints: ["to apply what it saved: dotmgr -S"],
    });
  }
  await exclusively(context, () => specialize(context, files, { link: false }));
};
