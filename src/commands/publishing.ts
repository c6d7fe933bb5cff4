import { statOf } from "../disk/read.ts";
import { LOCAL_SETTINGS_NAME, SETTINGS_NAME } from "../host/places.ts";
import type { Context } from "../workspace/context.ts";
import type { Publishing } from "../workspace/publish.ts";
import type { Request } from "./request.ts";

/** Whether to commit and push: as the flags say, else as the settings do. */
export async function publishingOf(context: Context, request: Request): Promise<Publishing> {
  const { home, repository } = context.places;
  const files = [`${home}/${SETTINGS_NAME}`, `${home}/${LOCAL_SETTINGS_NAME}`, `${repository}/${SETTINGS_NAME}`];
  const consult = !request.flag("no-commit") && files.some((path) => statOf(path));
  const settings = consult ? await (await import("../workspace/settings.ts")).currentSettings(context) : undefined;
  const sync = request.flag("sync") || settings?.push === true;
  return {
    commit: sync || request.flag("commit") || settings?.commit === true,
    sync,
    message: request.value("message"),
  };
}
