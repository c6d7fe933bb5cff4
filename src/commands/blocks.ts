import { judge } from "../blocks/parse.ts";
import { foundAt } from "../disk/read.ts";
import { asProblem } from "../problem.ts";
import { aligned } from "../text/table.ts";
import { loadConfig } from "../workspace/config.ts";
import { outlineOf, pictureHosts } from "../workspace/fleet.ts";
import { select } from "../workspace/select.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  const { places, report } = context;
  const workspace = openWorkspace(context);
  const config = await loadConfig(workspace);
  const hosts = await pictureHosts(config.tagsFile);

  const branches = select(workspace, request.operands).flatMap((name) => {
    const path = `${places.repository}/${name}`;
    try {
      const generic = foundAt(path);
      const found = outlineOf(generic?.content, config.settingOf(name, generic).attributes);
      if (!found) return [];
      const verdicts = hosts.map(({ audience }) => judge(found.blocks, audience));
      return found.blocks
        .flatMap((block) => block.branches)
        .map(({ at }, index) => ({
          path: name,
          line: at + 1,
          directive: (found.lines[at] as string).trim(),
          active: hosts.filter((_, host) => verdicts[host]?.[index]?.active).map((host) => host.name),
        }));
    } catch (error) {
      report.fail(asProblem(error, path));
      return [];
    }
  });

  if (request.flag("json")) return report.json(branches);
  if (branches.length === 0) return report.result("no blocks");
  const rows = branches.map(({ path, line, directive, active }) => [
    `${path}:${line}`,
    directive,
    ...hosts.map(({ name }) => (active.includes(name) ? "yes" : "-")),
  ]);
  for (const [at, row] of aligned([["file", "block", ...hosts.map(({ name }) => name)], ...rows]).entries()) {
    report.answer(row, at === 0 ? "heading" : undefined);
  }
};
