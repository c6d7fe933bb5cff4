import { statOf } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import { withIniValue } from "../host/ini.ts";
import { pretty, SETTINGS_NAME } from "../host/places.ts";
import { Problem } from "../problem.ts";
import { identityPath, listedRecipients, newKey, ownRecipients } from "../secrets/cipher.ts";
import { rewriteConfig } from "../workspace/rewrite.ts";
import { currentSettings } from "../workspace/settings.ts";
import { exclusively } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = (context) =>
  exclusively(context, async () => {
    const { places, options, report } = context;
    const settings = await currentSettings(context);
    const path = identityPath(settings, places.home);
    const shown = pretty(path, places.home);
    if (statOf(path)) report.result(`${shown} exists, and was kept`);
    else if (options.dryRun) return report.result(`would make a key in ${shown}`);
    else {
      // Not through the journal: undo must never take away the only key to what has been encrypted since.
      writePrivate(path, (await newKey()).text, true);
      report.result(`made a key in ${shown}; keep a copy somewhere safe, for nothing else can open your files`);
    }

    const own = await ownRecipients(settings, places.home);
    if (own.length === 0) throw new Problem("this file holds no age key", { file: path });
    const all = [...new Set([...listedRecipients(settings), ...own])];
    await rewriteConfig(context, SETTINGS_NAME, (text) => withIniValue(text, "age", "recipients", all.join(" ")));
    for (const recipient of own) report.answer(recipient);
  });
