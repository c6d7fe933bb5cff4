import { dirname } from "node:path";
import { writeTar } from "../archives/write.ts";
import { readRange, realPath, statOf } from "../disk/read.ts";
import { writeStreamed } from "../disk/write.ts";
import { expand } from "../files/paths.ts";
import { exportedFiles } from "../operations/export.ts";
import { Problem, UsageProblem } from "../problem.ts";
import { counted } from "../text/words.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const { places, options, report } = run;
  const [output = "-", secrets] = [request.value("output"), request.flag("secrets")];
  if (output === "-" && !options.dryRun && report.onTerminal())
    throw new UsageProblem("a tar file is not for the terminal; pipe it, or use -o FILE");
  const path = expand(output, places.home);
  if (output !== "-") requireWritable(path, options.force);
  const files = await exportedFiles(run, secrets);
  if (options.dryRun) for (const name of [...files.keys()].sort()) report.answer(name);
  else if (output === "-") writeTar(files, report.content);
  else {
    writeStreamed(
      path,
      secrets || [...files.values()].some(({ mode }) => (mode & 0o004) === 0) ? 0o600 : 0o644,
      (write) => writeTar(files, write),
    );
    report.result(`exported ${counted(files.size, "path")} to ${output}`);
  }
};

function requireWritable(path: string, force: boolean): void {
  if (!statOf(realPath(dirname(path)))?.isDirectory())
    throw new Problem("there is no such folder", { file: dirname(path) });
  const stats = statOf(path);
  if (stats && !stats.isFile() && !stats.isSymbolicLink())
    throw new Problem("-o needs the name of a regular file", { file: path });
  if (stats && !force && !(stats.isFile() && readRange(path, 257, 5)?.toString() === "ustar"))
    throw new Problem("this exists and is no tar file; --force replaces it", { file: path });
}
