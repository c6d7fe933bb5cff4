import { dirname } from "node:path";
import { realPath, statOf } from "../disk/read.ts";
import { expand, foldersAbove, nameIn, pretty } from "../files/paths.ts";
import { importArchive } from "../importers/archive.ts";
import { importChezmoi } from "../importers/chezmoi/read.ts";
import type { Finding, ImportedFiles, Verdict } from "../importers/imported.ts";
import { store } from "../importers/store.ts";
import { importStow } from "../importers/stow.ts";
import { asProblem, Problem, UsageProblem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { didYouMean } from "../text/nearest.ts";
import type { Handler, Request } from "./request.ts";

const KINDS = ["stow", "chezmoi", "archive"];

async function readSource(
  { places, options }: Run,
  request: Request,
  kind: string,
  path: string,
): Promise<ImportedFiles> {
  const stats = statOf(realPath(path));
  if (!stats || stats.isDirectory() === (kind === "archive"))
    throw new Problem(`there is no such ${kind === "archive" ? "file" : "folder"}`);
  if (kind === "archive") {
    const folder = nameIn(places.home, expand(request.value("to") ?? "", places.home, places.home));
    if (folder === undefined) throw new UsageProblem("--to must name a folder in your home");
    return importArchive(path, folder, Number(request.value("strip") ?? 0));
  }
  const [source, repository] = [realPath(path), realPath(places.repository)];
  if (nameIn(source, repository) !== undefined || nameIn(repository, source) !== undefined) {
    const link = [...foldersAbove([nameIn(places.home, places.repository) ?? ""])].find(
      (name) =>
        statOf(`${places.home}/${name}`)?.isSymbolicLink() && nameIn(source, realPath(`${places.home}/${name}`)),
    );
    const hints = link
      ? [
          `~/${link} is a link into it, and has taken dotmgr's folder there`,
          `move ${pretty(dirname(places.repository), places.home)} aside, run stow -R --no-folding for that package, and move it back`,
        ]
      : ["import from a copy that lies elsewhere"];
    throw new Problem("this overlaps dotmgr's repository, and an import never changes its source", { hints });
  }
  if (kind === "stow") return importStow(path, request.operands.slice(2), places);
  return importChezmoi(path, places.home, options.host);
}

/** Beyond this many, the files that simply worked are counted unless -v or -n asks for each. */
const LISTED = 50;

function tell({ options, report }: Run, findings: readonly Finding[]): void {
  const verdicts: Verdict[] = ["converted", "skipped", "needs a look"];
  const groups = verdicts.map((verdict) => findings.filter((finding) => finding.verdict === verdict));
  for (const [at, group] of groups.entries()) {
    const urgent = verdicts[at] === "needs a look";
    if (group.length === 0 || (group.length > LISTED && !urgent && !options.verbose && !options.dryRun)) continue;
    for (const text of [
      `${verdicts[at]}:`,
      ...group.map(({ source, line, reason }) => `  ${source}${line ? `:${line}` : ""}: ${reason}`),
    ])
      (urgent ? report.answer : report.result)(text);
  }
  const [converted, skipped, look] = groups.map(({ length }) => length);
  report.result(
    `${converted} converted, ${look} ${look === 1 ? "needs" : "need"} a look, ${skipped} skipped${options.dryRun ? "; nothing was written" : ""}`,
  );
  if (!options.dryRun) report.result("next: dotmgr diff shows what dotmgr -Sl would change in your home");
}

export const handle: Handler = async (run, request) => {
  const [kind = "", given = "", ...packages] = request.operands;
  if (!KINDS.includes(kind))
    throw new UsageProblem(`import reads ${KINDS.join(", ")}`, { hints: didYouMean(kind, KINDS) });
  if (packages.length > 0 && kind !== "stow") throw new UsageProblem("only import stow takes packages");
  if ((kind === "archive") !== (request.value("to") !== undefined))
    throw new UsageProblem("import archive, and only that, needs --to FOLDER");
  if (!/^\d+$/.test(request.value("strip") ?? "0")) throw new UsageProblem("--strip takes a number");
  const path = expand(given, run.places.home);
  return exclusively(run, async () => {
    const imported = await readSource(run, request, kind, path).catch((error: unknown) => {
      throw error instanceof UsageProblem ? error : asProblem(error, path);
    });
    const findings = await store(takeSnapshot(run), imported);
    tell(run, findings);
    return findings.some(({ incomplete }) => incomplete) ? 1 : undefined;
  });
};
