import { history } from "../disk/history.ts";
import { pretty } from "../host/places.ts";
import { aligned } from "../text/table.ts";
import { counted } from "../text/words.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

function localTime(stamp: number): string {
  return new Date(stamp - new Date(stamp).getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace("T", " ");
}

export const run: Handler = async (context, request) => {
  const { places, options, report } = context;
  const { state } = openWorkspace({ ...context, standalone: true });
  const entries = [...history(state)];
  if (request.flag("json")) {
    return report.json(
      entries.map(({ runs, command, files, undone }) => ({
        time: new Date(runs[0] as number).toISOString(),
        command,
        files,
        undone,
      })),
    );
  }
  if (entries.length === 0) report.result("no runs yet");
  const rows = aligned(
    entries.map(({ runs, command, files, undone }) => [
      localTime(runs[0] as number),
      counted(files, "file"),
      `dotmgr ${command}${undone ? "  (undone)" : ""}`,
    ]),
  );
  for (const [at, { runs }] of entries.entries()) {
    report.answer(rows[at] as string);
    const changes = options.verbose
      ? runs.flatMap((run) => state.journalOf(run)?.steps.flatMap((step) => step.changes) ?? [])
      : [];
    for (const { path, backup } of changes)
      report.answer(`    ${pretty(path, places.home)}${backup ? ` (backup: ${backup})` : ""}`);
  }
};
