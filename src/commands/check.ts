import type { Outline } from "../blocks/parse.ts";
import { foundAt } from "../disk/read.ts";
import { TAGS_NAME } from "../host/places.ts";
import { isAutomatic } from "../host/tags.ts";
import { markerLine } from "../plan/settle.ts";
import { asProblem, Problem } from "../problem.ts";
import { didYouMean } from "../text/nearest.ts";
import { counted } from "../text/words.ts";
import { readTags } from "../workspace/config.ts";
import { outlineAt, pictureHosts } from "../workspace/fleet.ts";
import { select } from "../workspace/select.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

function unknownTags({ blocks }: Outline, known: readonly string[]): Problem[] {
  return blocks
    .flatMap((block) => block.branches)
    .flatMap(({ condition, at }) =>
      condition
        .flat()
        .filter(({ tag, user }) => !known.includes(tag) && !isAutomatic(tag) && !(user !== undefined && tag === "*"))
        .map(({ tag }) => new Problem(`no host has the tag "${tag}"`, { line: at + 1, hints: didYouMean(tag, known) })),
    );
}

export const run: Handler = async (context, { operands }) => {
  const { places, report } = context;
  // The repository is judged by its own configuration, whatever this home has.
  const workspace = openWorkspace({
    ...context,
    options: { ...context.options, bootstrap: context.options.bootstrap || !process.env.DOTMGR_TAG_CONF },
  });
  const tagsFile = await readTags(workspace);
  const hosts = await pictureHosts(tagsFile);
  const known = [...new Set(hosts.flatMap(({ audience }) => audience.tags))];
  const problems = [...tagsFile.problems];

  const names = select(workspace, operands);
  for (const name of names) {
    const path = `${places.repository}/${name}`;
    try {
      const content = foundAt(path)?.content;
      const line = content && markerLine(content);
      if (line !== undefined) problems.push(new Problem("conflict markers", { file: path, line }));
      const found = outlineAt(path, name === TAGS_NAME ? { raw: true } : {});
      if (found) problems.push(...[...found.warnings, ...unknownTags(found, known)].map((problem) => problem.in(path)));
    } catch (error) {
      problems.push(asProblem(error, path));
    }
  }
  problems.forEach(report.fail);
  report.result(
    `checked ${counted(names.length, "file")} for ${counted(hosts.length, "host")}: ${counted(problems.length, "problem")}`,
  );
};
