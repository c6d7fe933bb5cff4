import { outline } from "../blocks/parse.ts";
import { bytesAt } from "../disk/read.ts";
import { parseIni } from "../host/ini.ts";
import { LOCAL_SETTINGS_NAME, SETTINGS_NAME } from "../host/places.ts";
import { type Settings, settingsFrom } from "../host/settings.ts";
import { configText } from "../layers/encoding.ts";
import { ignoreWarnings, type Setting } from "../layers/layer.ts";
import { lensFor } from "../layers/lens.ts";
import { within } from "../problem.ts";
import type { ConfigFile } from "./config.ts";
import type { Context } from "./context.ts";
import { openWorkspace } from "./workspace.ts";

function parsed({ report }: Context, files: readonly (ConfigFile | undefined)[]): Settings {
  return settingsFrom(
    files.flatMap((file) => (file ? parseIni(file.text, file.path, report.warn) : [])),
    report.warn,
  );
}

/** `shared` is config.ini, already specialized. */
export function settingsWith(context: Context, shared: ConfigFile | undefined, plain: Setting): Settings {
  const path = `${context.places.home}/${LOCAL_SETTINGS_NAME}`;
  const bytes = bytesAt(path);
  const local = bytes && {
    path,
    text: within(path, () => configText(lensFor(plain).specialize(bytes, ignoreWarnings))),
  };
  return parsed(context, [shared, local]);
}

/** The settings as home has them now. Tags are looked up only if a file needs specializing, which spares the save hook. */
export async function currentSettings(context: Context): Promise<Settings> {
  const { places, options } = context;
  const [shared, local] = [SETTINGS_NAME, LOCAL_SETTINGS_NAME].map((name) => {
    const path = `${places.home}/${name}`;
    const bytes = bytesAt(path);
    return bytes && { path, text: within(path, () => configText(bytes)) };
  });
  const deployed = !options.bootstrap && (shared !== undefined || !bytesAt(`${places.repository}/${SETTINGS_NAME}`));
  if (deployed && !(local && outline(local.text))) return parsed(context, [shared, local]);
  return (await (await import("./config.ts")).loadConfig(openWorkspace(context))).settings;
}
