import { statSync } from "node:fs";
import { ifPresent } from "../disk/read.ts";
import { hasIdentity } from "../git/commit.ts";
import { rebaseInProgress } from "../git/layout.ts";
import { git, requireGit } from "../git/run.ts";
import { pretty } from "../host/places.ts";
import { editorOf, isInstalled } from "../host/programs.ts";
import { asProblem, Problem } from "../problem.ts";
import { complain } from "../report.ts";
import { counted } from "../text/words.ts";
import { loadConfig } from "../workspace/config.ts";
import type { Context } from "../workspace/context.ts";
import { preview } from "../workspace/preview.ts";
import { examineRemote } from "../workspace/remote-check.ts";
import { examineEncryption, examinePasswords } from "../workspace/secrets-checkup.ts";
import { currentSettings } from "../workspace/settings.ts";
import { openWorkspace, requireRepository } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

interface Examination {
  topic: string;
  /** Nothing after it can be judged if it fails. */
  vital?: true;
  /** Returns what is well, or "" if that goes without saying; reports or throws what is not. */
  examine(context: Context): Promise<string>;
}

const EXAMINATIONS: Examination[] = [
  { topic: "node", examine: async () => process.version },
  { topic: "git", vital: true, examine: async ({ places }) => (await git(places.home, ["version"])).trim() },
  {
    topic: "repository",
    vital: true,
    async examine(context) {
      const { repository, home } = context.places;
      requireRepository(context);
      requireGit(repository);
      if (rebaseInProgress(repository))
        context.report.fail(new Problem("a rebase is under way", { hints: ["see dotmgr -V status"] }));
      return pretty(repository, home);
    },
  },
  {
    topic: "identity",
    async examine({ places }) {
      if (await hasIdentity(places.repository)) return "git can commit";
      throw new Problem("git doesn't know your name and email address", {
        hints: ["set user.name and user.email with git config --global"],
      });
    },
  },
  { topic: "remote", examine: examineRemote },
  {
    topic: "state",
    vital: true,
    async examine(context) {
      const { state } = openWorkspace(context);
      const records = state.records.all();
      for (const record of records) state.baseOf(record);
      if (((ifPresent(() => statSync(state.folder))?.mode ?? 0) & 0o077) !== 0) {
        context.report.warn(
          new Problem("other users can read your backups", { file: state.folder, hints: ["chmod 700 it"] }),
        );
      }
      return counted(records.length, "record");
    },
  },
  {
    topic: "config",
    examine: async (context) =>
      `${context.options.host}: ${(await loadConfig(openWorkspace(context))).plain.audience.tags.join(" ")}`,
  },
  {
    topic: "files",
    async examine(context) {
      const files = (await preview(openWorkspace(context), [])).filter(({ state }) => state !== "ignored");
      for (const { problem } of files) if (problem) complain(context.report, problem);
      const waiting = files.filter(({ state, problem }) => state !== "clean" && !problem).length;
      if (waiting > 0)
        context.report.warn(new Problem(`${counted(waiting, "file")} out of step`, { hints: ["see dotmgr status"] }));
      return `${counted(files.length, "file")} in step`;
    },
  },
  { topic: "passwords", examine: (context) => examinePasswords(openWorkspace(context)).then(() => "") },
  { topic: "encryption", examine: (context) => examineEncryption(openWorkspace(context)) },
  {
    topic: "editor",
    async examine(context) {
      const editor = editorOf(await currentSettings(context));
      if (!isInstalled(editor.split(" ")[0] as string))
        context.report.warn(new Problem(`${editor} is not installed`, { hints: ["set EDITOR"] }));
      return editor;
    },
  },
];

export const run: Handler = async (context) => {
  const told = new Set<string>();
  let failed = false;
  for (const { topic, vital, examine } of EXAMINATIONS) {
    const findings: [verdict: "warning" | "failed", Problem][] = [];
    const report = {
      ...context.report,
      warn: (p: Problem) => void findings.push(["warning", p]),
      fail: (p: Problem) => void findings.push(["failed", p]),
    };
    const well = await examine({ ...context, report }).catch((error: unknown) => report.fail(asProblem(error)));
    const fresh = findings.filter(
      ([, { file, line, message }]) => told.size < told.add(`${file}:${line}:${message}`).size,
    );
    if (fresh.length === 0 && well) context.report.answer(`ok       ${topic}: ${well}`, "added");
    for (const [verdict, { file, line, message, hints }] of fresh) {
      const place = file ? `${pretty(file, context.places.home)}${line ? `:${line}` : ""}: ` : "";
      context.report.answer(
        `${verdict.padEnd(8)} ${topic}: ${place}${message}`,
        verdict === "failed" ? "removed" : "notable",
      );
      for (const hint of hints) context.report.answer(`           ${hint}`);
      failed ||= verdict === "failed";
    }
    if (vital && well === undefined) break;
  }
  return failed ? 1 : 0;
};
