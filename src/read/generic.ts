import { placementOf } from "../attributes/attributes.ts";
import { readFound } from "../disk/read.ts";
import { type Content, type Found, sameContent } from "../files/content.ts";
import { type Setting, withLocalKeysOf } from "../layers/layer.ts";
import { loadLayers } from "../layers/lens.ts";
import { withHomeExpanded } from "../plan/links.ts";
import type { Base } from "../plan/versions.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { requireCheckedOut, requireEncryptRule, requireRenderable } from "../repository/stored-forms.ts";

/** Asked only when needed: -G gets by on the setting that the file was written with. */
export type SettingSource = (
  name: string,
  generic: Found | undefined,
  recorded: Setting | undefined,
) => Promise<Setting> | Setting;

/** A file of the repository in plain text, with its setting, ready for `lensFor`. */
export async function readGeneric(
  snapshot: Snapshot,
  name: string,
  settingOf: SettingSource,
  base?: Base,
): Promise<{ generic: Found | undefined; setting: Setting }> {
  const { folderCache, places } = snapshot;
  const path = `${places.repository}/${name}`;
  const stats = folderCache.behindLink("repository", name) ? undefined : folderCache.stat(path);
  let generic = stats && !stats.isDirectory() ? readFound(path, stats) : undefined;
  if (generic) generic = withHomeExpanded(generic, places.home);
  let setting = await settingOf(name, generic, base?.setting);
  if (generic && !snapshot.removing && placementOf(setting.attributes) !== "none") requireCheckedOut(generic.content);

  if (generic && setting.attributes.encrypt && !setting.attributes.ignore && !snapshot.removing) {
    const { rememberPair, decrypted } = await import("../secrets/encryption.ts");
    const sealed = generic;
    generic = { ...sealed, content: await decrypted(snapshot, sealed.content, base), stored: sealed };
    // The header is encrypted too.
    setting = await settingOf(name, generic, base?.setting);
    if (setting !== base?.setting) rememberPair(setting.memo, sealed.content, generic.content);
  }
  if (generic && !snapshot.removing)
    requireEncryptRule(name, generic, setting, base?.ancestor.content, snapshot.options.force);
  if (base) {
    identify(generic, base.ancestor.content);
    base.setting = withLocalKeysOf(setting, base.setting);
  }
  if (generic && !snapshot.removing && placementOf(setting.attributes) !== "none")
    requireRenderable(name, generic, setting);

  for (const each of base ? [setting, base.setting] : [setting]) {
    const loading = loadLayers(each);
    if (loading) await loading;
    if (each.attributes.template)
      await (await import("./template-inputs.ts")).connect(snapshot, each, base?.setting.memo);
  }
  return { generic, setting };
}

/** Ties what state holds to the same content on disk: it needn't be stored twice, and a large one can be read there. */
export function identify(found: Found | undefined, stored: Content): void {
  if (!found || !sameContent(found.content, stored)) return;
  if (stored.kind === "large" && found.content.kind === "large") stored.path = found.content.path;
  else found.content = stored;
}
