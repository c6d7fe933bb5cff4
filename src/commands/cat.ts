import { placementOf } from "../attributes/attributes.ts";
import { eachChunk } from "../disk/read.ts";
import { forward } from "../plan/versions.ts";
import { asProblem, Problem } from "../problem.ts";
import { loadConfig } from "../workspace/config.ts";
import { readGeneric } from "../workspace/generic.ts";
import { select } from "../workspace/select.ts";
import { openWorkspace, planOptions } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, { operands }) => {
  const { places, report } = context;
  const workspace = openWorkspace(context);
  const config = await loadConfig(workspace);
  for (const name of select(workspace, operands)) {
    const path = `${places.repository}/${name}`;
    try {
      const { generic, setting } = await readGeneric(workspace, name, config.settingOf);
      if (!generic) throw new Problem("this file is gone from the repository");

      if (placementOf(setting.attributes) === "none")
        throw new Problem(`${context.options.host} does not get this file`);

      const lens = planOptions(workspace).lensFor(setting);
      const specific = forward(generic.content, lens, (warning) => report.warn(warning.in(path)));
      if (specific.kind === "file") report.content(specific.bytes);
      else if (specific.kind === "large") eachChunk(specific.path, report.content);
      else if (specific.kind === "link") report.answer(`symbolic link to ${specific.target}`);
    } catch (error) {
      report.fail(asProblem(error, path));
    }
  }
};
