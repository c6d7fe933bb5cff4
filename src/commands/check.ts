import { readSetup, SETUP_NAMES } from "../setup/reading.ts";
import { configText } from "../text/encoding.ts";
import { counted } from "../text/words.ts";
import { inspect } from "../workspace/inspect.ts";
import { select } from "../workspace/select.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, { operands }) => {
  const { options, report } = context;
  // The repository is judged by its own configuration, whatever this home has.
  const workspace = openWorkspace({
    ...context,
    options: { ...options, bootstrap: options.bootstrap || !process.env.DOTMGR_TAG_CONF },
  });
  const names = select(workspace, operands);
  const { problems, hosts } = await inspect(workspace, names, (name, specific, tags) => {
    if (SETUP_NAMES.includes(name)) readSetup(name, configText(specific), tags);
  });
  problems.forEach(report.fail);
  report.result(
    `checked ${counted(names.length, "file")} for ${counted(hosts, "host")}: ${counted(problems.length, "problem")}`,
  );
};
