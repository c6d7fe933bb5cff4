import { applyPlan, planEach } from "../apply/apply.ts";
import { loadConfig } from "../config/load.ts";
import { schemeOf } from "../files/ciphertext.ts";
import { fileOf } from "../files/content.ts";
import { plainStep, type Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { type EncryptedFile, encryptedFiles, mismatchOf } from "../read/readers.ts";
import { select } from "../repository/select.ts";
import { exclusively, takeSnapshot } from "../repository/snapshot.ts";
import { recordedTarget } from "../repository/targets.ts";
import { decrypt, encrypt } from "../secrets/cipher.ts";
import { publish } from "../sharing/commit.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler } from "./request.ts";

/** Only the stored text is encrypted anew; an edit that is pending in home stays so. */
export const handle: Handler = (run, request) =>
  exclusively(run, async () => {
    const { places, options, report } = run;
    const snapshot = takeSnapshot(run);
    const config = await loadConfig(snapshot);
    const { settings } = config;
    const found = await encryptedFiles(snapshot, config, select(snapshot, request.operands));
    const files = new Map(found.map((file) => [file.name, file]));
    if (files.size === 0 && request.operands.length > 0) report.warn(new Problem("none of these files is encrypted"));

    const steps = await planEach(snapshot, [...files.keys()], async (name): Promise<Step> => {
      const file = files.get(name) as EncryptedFile;
      const { stored, cipher } = file;
      const step = { ...plainStep(recordedTarget(snapshot, name), []), name };
      const { excluded, surplus } = await mismatchOf(snapshot, settings, file);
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
    const done = applyPlan(snapshot, steps);
    const how = await publishingOf(run, request);
    if (how.commit) await publish(run, "Reencrypt", done, how);
  });
