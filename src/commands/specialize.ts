import { outline } from "../blocks/parse.ts";
import { decode } from "../layers/encoding.ts";
import { planSpecialize } from "../plan/specialize.ts";
import type { Step } from "../plan/step.ts";
import type { Survey } from "../plan/survey.ts";
import { baseOf } from "../plan/versions.ts";
import { Problem, within } from "../problem.ts";
import { loadConfig } from "../workspace/config.ts";
import type { Context } from "../workspace/context.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { select } from "../workspace/select.ts";
import { isInStep, survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace, planOptions } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context, request) =>
  exclusively(context, async () => {
    if (request.flag("sync")) {
      const { pullChanges } = await import("../workspace/publish.ts");
      await pullChanges(context).catch((error: unknown) => {
        if (!(error instanceof Problem)) throw error;
        context.report.fail(error);
      });
    }
    await specialize(context, request.operands, request.flag("link"));
  });

export async function specialize(context: Context, paths: readonly string[], link: boolean): Promise<Step[]> {
  const workspace = openWorkspace(context);
  const config = await loadConfig(workspace);
  const options = planOptions(workspace, link);
  const names = select(workspace, paths).filter((name) => {
    const record = workspace.state.records.get(name);
    return record?.inStep?.key !== config.key || !isInStep(workspace, record, link);
  });
  const steps = await planEach(workspace, names, async (name) => {
    const found = await survey(workspace, name, config.settingOf);
    if (config.tagsInDoubt && hasBlocks(found)) throw new Problem("has blocks, so it waits until tags.conf is mended");
    try {
      return planSpecialize(found, options, config.key);
    } catch (error) {
      // A fault that the generic file has by itself is reported at its line there.
      const { generic, setting, paths } = found;
      if (generic) within(paths.repository, () => baseOf(generic, setting, options.lensFor));
      throw error;
    }
  });
  return carryOut(workspace, steps);
}

function hasBlocks({ generic, setting }: Survey): boolean {
  const text =
    generic?.content.kind === "file" && !setting.attributes.raw ? decode(generic.content.bytes)?.text : undefined;
  return text !== undefined && (outline(text, setting.attributes.comment)?.blocks.length ?? 0) > 0;
}
