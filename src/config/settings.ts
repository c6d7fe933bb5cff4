import { outline } from "../blocks/parse.ts";
import { bytesAt } from "../disk/read.ts";
import { type IniEntry, parseIni } from "../host/ini.ts";
import { LOCAL_SETTINGS_NAME, SETTINGS_NAME } from "../host/places.ts";
import { newRecipients } from "../host/recipients.ts";
import { namesProgram, type Settings, settingsFrom } from "../host/settings.ts";
import { ignoreWarnings, type Setting } from "../layers/layer.ts";
import { lensFor } from "../layers/lens.ts";
import { within } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { untrusted } from "../repository/trust.ts";
import { isTrusted } from "../state/marks.ts";
import { configText, decode } from "../text/encoding.ts";
import type { ConfigFile } from "./load.ts";

function parsed({ report, places, options }: Run, [shared, local]: readonly (ConfigFile | undefined)[]): Settings {
  const entriesOf = (file: ConfigFile | undefined): IniEntry[] =>
    file ? parseIni(file.text, file.path, report.warn) : [];
  const allowed = entriesOf(shared).filter((entry) => {
    if (!namesProgram(entry) || options.trust || isTrusted(places)) return true;
    report.warn(untrusted(`${entry.key} names a program`, entry.file));
    return false;
  });
  return settingsFrom([...allowed, ...entriesOf(local)], report.warn);
}

/** Until -S has written it, the upcoming config.ini differs from this host's by what a pull has brought. */
function announceRecipients({ places, report }: Run, upcoming: ConfigFile): void {
  if (!/recipient/i.test(upcoming.text)) return;
  const path = `${places.home}/${SETTINGS_NAME}`;
  const bytes = bytesAt(path) ?? bytesAt(`${places.stage}/${SETTINGS_NAME}`);
  const known = (bytes && decode(bytes)?.text) ?? "";
  if (known !== upcoming.text) for (const news of newRecipients(known, upcoming.text)) report.warn(news.in(path));
}

/** `shared` is config.ini, already specialized. */
export function settingsWith(run: Run, shared: ConfigFile | undefined, plain: Setting): Settings {
  const path = `${run.places.home}/${LOCAL_SETTINGS_NAME}`;
  const bytes = bytesAt(path);
  const local = bytes && {
    path,
    text: within(path, () => configText(lensFor(plain).specialize(bytes, ignoreWarnings))),
  };
  if (shared) announceRecipients(run, shared);
  return parsed(run, [shared, local]);
}

/** The settings as home has them now. Tags are looked up only if a file needs specializing, which spares the save hook. */
export async function currentSettings(run: Run): Promise<Settings> {
  const { places, options } = run;
  const [shared, local] = [SETTINGS_NAME, LOCAL_SETTINGS_NAME].map((name) => {
    const path = `${places.home}/${name}`;
    const bytes = bytesAt(path);
    return bytes && { path, text: within(path, () => configText(bytes)) };
  });
  const deployed = !options.bootstrap && (shared !== undefined || !bytesAt(`${places.repository}/${SETTINGS_NAME}`));
  if (deployed && !(local && outline(local.text))) return parsed(run, [shared, local]);
  return (await (await import("./load.ts")).loadConfig(takeSnapshot(run))).settings;
}
