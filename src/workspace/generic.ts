import { placementOf } from "../attributes/attributes.ts";
import { readFound } from "../disk/read.ts";
import { type Setting, withLocalKeysOf } from "../layers/layer.ts";
import { loadLayers } from "../layers/lens.ts";
import { type Content, type Found, sameContent } from "../plan/content.ts";
import { withHomeExpanded } from "../plan/links.ts";
import type { Base } from "../plan/versions.ts";
import { requireCheckedOut, requireEncryptRule, requireRenderable } from "./stored-forms.ts";
import type { Workspace } from "./workspace.ts";

/** Asked only when needed: -G gets by on the setting that the file was written with. */
export type SettingSource = (
  name: string,
  generic: Found | undefined,
  recorded: Setting | undefined,
) => Promise<Setting> | Setting;

/** A file of the repository in plain text, with its setting, ready for `lensFor`. */
export async function readGeneric(
  workspace: Workspace,
  name: string,
  settingOf: SettingSource,
  base?: Base,
): Promise<{ generic: Found | undefined; setting: Setting }> {
  const { terrain, places } = workspace;
  const path = `${places.repository}/${name}`;
  const stats = terrain.behindLink("repository", name) ? undefined : terrain.stat(path);
  let generic = stats && !stats.isDirectory() ? readFound(path, stats) : undefined;
  if (generic) generic = withHomeExpanded(generic, places.home);
  let setting = await settingOf(name, generic, base?.setting);
  if (generic && !workspace.removing && placementOf(setting.attributes) !== "none") requireCheckedOut(generic.content);

  if (generic && setting.attributes.encrypt && !setting.attributes.ignore && !workspace.removing) {
    const { rememberPair, unsealed } = await import("./sealing.ts");
    const sealed = generic;
    generic = { ...sealed, content: await unsealed(workspace, sealed.content, base), sealed };
    // The header is encrypted too.
    setting = await settingOf(name, generic, base?.setting);
    if (setting !== base?.setting) rememberPair(setting.memo, sealed.content, generic.content);
  }
  if (generic && !workspace.removing)
    requireEncryptRule(name, generic, setting, base?.ancestor.content, workspace.options.force);
  if (base) {
    identify(generic, base.ancestor.content);
    base.setting = withLocalKeysOf(setting, base.setting);
  }
  if (generic && !workspace.removing && placementOf(setting.attributes) !== "none")
    requireRenderable(name, generic, setting);

  for (const each of base ? [setting, base.setting] : [setting]) {
    const loading = loadLayers(each);
    if (loading) await loading;
    if (each.attributes.template) await (await import("./inputs.ts")).connect(workspace, each, base?.setting.memo);
  }
  return { generic, setting };
}

/** Ties what state holds to the same content on disk: it needn't be stored twice, and a large one can be read there. */
export function identify(found: Found | undefined, stored: Content): void {
  if (!found || !sameContent(found.content, stored)) return;
  if (stored.kind === "large" && found.content.kind === "large") stored.path = found.content.path;
  else found.content = stored;
}
