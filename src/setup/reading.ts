import { extname } from "node:path";
import { CONFIG_FOLDER } from "../files/names.ts";
import { everyStatement } from "./script.ts";
import { parseScript, type Statement } from "./script-syntax.ts";
import { withReferences } from "./shell-values.ts";
import { parseTaskFile, type TaskFile } from "./task-file.ts";
import { checkTasks, matchingVariant } from "./tasks.ts";

export const SETUP_NAMES = ["setup", "setup.toml", "setup.yaml", "setup.yml", "setup.json"].map(
  (name) => `${CONFIG_FOLDER}/${name}`,
);

export type SetupFile =
  { kind: "script"; statements: Statement[] } | { kind: "tasks"; tasks: TaskFile; variant: string };

/** Reads and checks a whole setup file; its extension says which kind it is. */
export function readSetup(path: string, text: string, tags: readonly string[], variant?: string): SetupFile {
  const format = extname(path).slice(1).toLowerCase();
  if (["toml", "tml", "yaml", "yml", "json"].includes(format)) {
    const tasks = parseTaskFile(text, format);
    const chosen = variant ?? matchingVariant(tasks, tags);
    checkTasks(tasks, chosen);
    return { kind: "tasks", tasks, variant: chosen };
  }
  const statements = parseScript(text);
  for (const each of everyStatement(statements)) if (each.kind === "shell") withReferences(each.script, each.line);
  return { kind: "script", statements };
}
