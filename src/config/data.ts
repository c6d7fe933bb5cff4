import type { Audience } from "../blocks/condition.ts";
import { DATA_NAMES } from "../files/names.ts";
import { pretty } from "../files/paths.ts";
import type { Settings } from "../host/settings.ts";
import { detectSystem } from "../host/system.ts";
import { shortName } from "../host/tags.ts";
import { within } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { overlaid, parseData, type Table } from "../text/data.ts";
import type { ConfigFile } from "./config-file.ts";
import { exactText } from "./config-file.ts";

export interface Data {
  values: Table;
  /** Where each top-level name was last set. */
  origins: Map<string, string>;
}

/** What templates see, apart from `env`. Each of data files, config.ini, local.ini and --var wins over those before it. */
export function readData(
  { places, options }: Run,
  { tags, user }: Audience,
  settings: Settings,
  ownFile: (name: string) => ConfigFile | undefined,
): Data {
  const origins = new Map([
    ["host", "dotmgr, which detects it"],
    ["vars", "[vars] of config.ini or local.ini"],
    ["data", "the data file"],
  ]);
  let [data, vars]: [unknown, unknown] = [{}, {}];
  for (const name of DATA_NAMES) {
    const [file, format] = [ownFile(name), name.slice(name.lastIndexOf(".") + 1)];
    const table = file && within(file.path, () => parseData(exactText(file), format));
    data = overlaid(data, table ?? {});
    for (const key of Object.keys(table ?? {})) origins.set(key, pretty(file?.path ?? "", places.home));
  }
  const given = [...options.vars].map(([key, value]) => ({ key, value, origin: "the command line, by --var" }));
  const set = [...settings.vars.values()].map(({ key, value, file, line }) => ({
    key,
    value,
    origin: `${pretty(file, places.home)}:${line}`,
  }));
  for (const { key, value, origin } of [...set, ...given]) {
    vars = overlaid(
      vars,
      key.split(".").reduceRight<unknown>((inner, part) => ({ [part]: inner }), value),
    );
    origins.set(key.split(".")[0] as string, origin);
  }

  const system = detectSystem();
  // From the tags, so that a host pictured with --host has the system that tags.conf gives it.
  const os = ["macos", "windows", "linux"].find((name) => tags.includes(`sys:${name}`)) ?? system.platform;
  const arch = tags.find((tag) => tag.startsWith("arch:"))?.slice("arch:".length);
  const release = Object.entries(os === "linux" ? system.osRelease : {}).map(([key, value]) => [
    key.toLowerCase(),
    value,
  ]);
  const host = {
    name: shortName(options.host),
    full_name: options.host,
    os,
    arch,
    user,
    home: places.home,
    os_release: Object.fromEntries(release),
    tags,
  };
  return { values: { data, vars, ...(overlaid(data, vars) as Table), host }, origins };
}
