import { statOf } from "../disk/read.ts";
import { LOCAL_SETTINGS_NAME, SETTINGS_NAME } from "../host/places.ts";
import type { Run } from "../repository/run.ts";
import type { Publishing } from "../sharing/commit.ts";
import type { Request } from "./request.ts";

/** Whether to commit and push: as the flags say, else as the settings do. */
export async function publishingOf(run: Run, request: Request): Promise<Publishing> {
  const { home, repository } = run.places;
  const files = [`${home}/${SETTINGS_NAME}`, `${home}/${LOCAL_SETTINGS_NAME}`, `${repository}/${SETTINGS_NAME}`];
  const consult = !request.flag("no-commit") && files.some((path) => statOf(path));
  const settings = consult ? await (await import("../config/settings.ts")).currentSettings(run) : undefined;
  const sync = request.flag("sync") || settings?.push === true;
  return {
    commit: sync || request.flag("commit") || settings?.commit === true,
    sync,
    message: request.value("message"),
  };
}
