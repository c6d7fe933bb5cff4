import { dirname, join } from "node:path";
import { writeTar } from "../archives/write.ts";
import { placementOf } from "../attributes/attributes.ts";
import { targetOf } from "../config/file-settings.ts";
import { type Config, loadConfig } from "../config/load.ts";
import { readRange, realPath, statOf } from "../disk/read.ts";
import { writeStreamed } from "../disk/write.ts";
import { ownEntries, readExternals } from "../externals/deploy.ts";
import { cachePath } from "../externals/record.ts";
import { FOLDER, withRunBits } from "../files/content.ts";
import { expand, nameIn } from "../host/places.ts";
import { guardedMode, holdsSecret } from "../layers/layer.ts";
import { relativeToHome } from "../plan/links.ts";
import type { Written } from "../plan/step.ts";
import { forward } from "../plan/versions.ts";
import { asProblem, NotFetched, Problem, Skipped, UsageProblem } from "../problem.ts";
import { readGeneric } from "../read/generic.ts";
import { complain } from "../report.ts";
import { listRepository } from "../repository/listing.ts";
import { planOptions, type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { type Target, targetCollisions } from "../repository/targets.ts";
import { counted } from "../text/words.ts";
import { folderMode, ruledFolders } from "../tree/folder-modes.ts";
import { rendersToNothing } from "../tree/placing.ts";
import type { Handler } from "./request.ts";

const leftOut = (why: string, ...hints: string[]): Skipped => new Skipped(`left out, because ${why}`, { hints });

function inHome({ places }: Snapshot, target: string): string {
  const name = nameIn(places.home, target);
  if (name === undefined) throw leftOut("it lies outside home");
  return name;
}

async function exported(
  snapshot: Snapshot,
  config: Config,
  name: string,
  secrets: boolean,
): Promise<[target: string, Written] | undefined> {
  const secret = leftOut("it holds a secret", "--secrets puts it in");
  const { encrypt, ignore } = config.attributesOf(name);
  if (encrypt && !ignore && !secrets) throw secret;
  const { generic, setting } = await readGeneric(snapshot, name, config.settingOf);
  const placement = placementOf(setting.attributes);
  if (!generic || placement === "none") return undefined;
  if (placement !== "link" && placement !== "copy")
    throw leftOut(`with ${placement} the file belongs to its machine, and tar would overwrite it`);
  try {
    const { lensFor } = planOptions(snapshot);
    if (rendersToNothing(generic, setting, lensFor)) return undefined;
    const target = targetOf(snapshot.places, name, setting.attributes);
    const content = relativeToHome(forward(generic.content, lensFor(setting)), target, snapshot.places.home);
    if (holdsSecret(setting) && !secrets) throw secret;
    const mode =
      content.kind === "link"
        ? 0o777
        : guardedMode(setting.attributes.mode ?? withRunBits(0o644, generic.executable), setting);
    return [target, { content, mode }];
  } catch (error) {
    throw error instanceof NotFetched ? secret : error;
  }
}

export const handle: Handler = async (run, request) => {
  const { places, options, report } = run;
  const [output = "-", secrets] = [request.value("output"), request.flag("secrets")];
  if (output === "-" && !options.dryRun && report.onTerminal())
    throw new UsageProblem("a tar file is not for the terminal; pipe it, or use -o FILE");
  const path = expand(output, places.home);
  if (output !== "-") requireWritable(path, options.force);
  const failures: Problem[] = [];
  const snapshot = takeSnapshot({
    ...run,
    secrets: secrets ? "fetch" : "recorded",
    report: { ...report, fail: (problem) => void failures.push(problem) },
  });
  const config = await loadConfig(snapshot);
  const files = new Map<string, Written>();
  const attempt = (file: string, work: () => Promise<void>): Promise<void> =>
    work().catch((error: unknown) => complain(snapshot.report, asProblem(error, file)));

  const names = listRepository(places.repository);
  const claims: Target[] = [];
  for (const name of names) {
    await attempt(`${places.repository}/${name}`, async () => {
      const [target, file] = (await exported(snapshot, config, name, secrets)) ?? [];
      if (!target || !file) return;
      files.set(inHome(snapshot, target), file);
      claims.push([name, target]);
    });
  }
  const { externals, obtain } = await readExternals(snapshot, config);
  const managed = new Set(claims.map(([, target]) => target));
  for (const external of externals) {
    await attempt(external.target, async () => {
      const root = inHome(snapshot, external.target);
      if (options.dryRun && !statOf(cachePath(places.state, external)))
        return report.result(`would fetch ${external.url} for ${root}`);
      const entries = await obtain(external, false);
      for (const { name, content, executable } of ownEntries(entries, external.target, externals, managed)) {
        files.set(join(root, name), {
          content,
          mode: content.kind === "link" ? 0o777 : withRunBits(0o644, executable),
        });
        claims.push([external.url, join(external.target, name)]);
      }
    });
  }
  // Only folders with a rule get an entry: tar would give any other folder its mode too.
  for (const [name, declared] of ruledFolders(config, names, true)) {
    await attempt(`${places.home}/${name}`, async () => {
      const attributes = config.attributesOf(`${name}/`);
      const [mode, folder] = [folderMode(attributes), nameIn(places.home, targetOf(places, name, attributes))];
      if (mode !== undefined && folder && (declared || [...files.keys()].some((file) => file.startsWith(`${folder}/`))))
        files.set(folder, { content: FOLDER, mode });
    });
  }

  failures.push(...targetCollisions(claims, places.home).values());
  failures.forEach(report.fail);
  if (failures.length > 0) throw new Problem("nothing was exported");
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
