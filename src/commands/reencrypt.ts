import { fileOf } from "../plan/content.ts";
import { plainStep, type Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { decrypt, encrypt } from "../secrets/cipher.ts";
import { schemeOf } from "../secrets/scheme.ts";
import { recordedTarget } from "../workspace/claims.ts";
import { loadConfig } from "../workspace/config.ts";
import { publish } from "../workspace/publish.ts";
import { type EncryptedFile, encryptedFiles, mismatchOf } from "../workspace/readers.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { select } from "../workspace/select.ts";
import { exclusively, openWorkspace } from "../workspace/workspace.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

/** Only the stored text is encrypted anew; an edit that is pending in home stays so. */
export const run: Handler = (context, request) =>
  exclusively(context, async () => {
    const { places, options, report } = context;
    const workspace = openWorkspace(context);
    const config = await loadConfig(workspace);
    const { settings } = config;
    const found = await encryptedFiles(workspace, config, select(workspace, request.operands));
    const files = new Map(found.map((file) => [file.name, file]));
    if (files.size === 0 && request.operands.length > 0) report.warn(new Problem("none of these files is encrypted"));

    const steps = await planEach(workspace, [...files.keys()], async (name): Promise<Step> => {
      const file = files.get(name) as EncryptedFile;
      const { stored, cipher } = file;
      const step = { ...plainStep(recordedTarget(workspace, name), []), name };
      const { excluded, surplus } = await mismatchOf(workspace, settings, file);
      if (excluded.length === 0 && !surplus && !options.force) return step;
      const bytes = await encrypt(
        await decrypt(cipher, settings, places.home),
        schemeOf(cipher),
        settings,
        places.home,
      );
      const [path, after] = [`${places.repository}/${name}`, { content: fileOf(bytes), mode: stored.mode }];
      return {
        ...step,
        changes: [{ area: "repository", path, before: stored, after, durable: true }],
        actions: ["encrypted"],
      };
    });
    const done = carryOut(workspace, steps);
    const how = await publishingOf(context, request);
    if (how.commit) await publish(context, "Reencrypt", done, how);
  });
