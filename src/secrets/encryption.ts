import type { Scheme } from "../files/ciphertext.ts";
import { schemeOf } from "../files/ciphertext.ts";
import { type Content, fileOf, LARGE_FILE } from "../files/content.ts";
import type { Settings } from "../host/settings.ts";
import type { Memo } from "../layers/layer.ts";
import { nodeCrypto } from "../libraries.ts";
import type { Base } from "../plan/versions.ts";
import { Problem } from "../problem.ts";
import { ageDecrypt, ageEncrypt } from "./age.ts";
import { gpgDecrypt, gpgEncrypt, gpgRecipients, usesGpg } from "./gpg.ts";

/** Where the keys are found. The settings are read only if something has to be encrypted or decrypted. */
export interface Keys {
  home: string;
  settings(): Settings;
}

const PAIR = "sealed";

function pairOf(cipher: Buffer, plain: Buffer): string {
  return nodeCrypto().createHash("sha256").update(`${cipher.length}:`).update(cipher).update(plain).digest("base64");
}

/** The plain text of a generic file. What the record already knows is not decrypted again, which spares gpg's prompts. */
export async function decrypted(keys: Keys, content: Content, base?: Base): Promise<Content> {
  if (content.kind === "large") throw new Problem("files over 16 MiB can't be encrypted");
  if (content.kind !== "file" || !schemeOf(content.bytes)) return content;
  const known = base?.ancestor.content;
  if (known?.kind === "file" && base?.setting.memo?.[PAIR] === pairOf(content.bytes, known.bytes)) return known;
  const { bytes } = content;
  return fileOf(schemeOf(bytes) === "gpg" ? gpgDecrypt(bytes) : await ageDecrypt(bytes, keys.settings(), keys.home));
}

export function rememberPair(memo: Memo | undefined, cipher: Content, plain: Content): void {
  if (memo && cipher.kind === "file" && plain.kind === "file") memo[PAIR] = pairOf(cipher.bytes, plain.bytes);
}

/** `old` is what the repository holds now. */
export async function encrypted(keys: Keys, plain: Content, old: Content | undefined): Promise<Content> {
  if (plain.kind === "link") return plain;
  const scheme = old?.kind === "file" ? schemeOf(old.bytes) : undefined;
  const bytes = plain.kind === "file" ? await encrypt(plain.bytes, scheme, keys) : undefined;
  if (!bytes || bytes.length > LARGE_FILE)
    throw new Problem("files that grow past 16 MiB when encrypted can't be encrypted");
  return fileOf(bytes);
}

/** `scheme` is the one that the file had, so that an edit never locks out the hosts that could read it. */
async function encrypt(plain: Buffer, scheme: Scheme | undefined, keys: Keys): Promise<Buffer> {
  const settings = keys.settings();
  if (scheme === "age" || (scheme === undefined && !usesGpg(settings))) return ageEncrypt(plain, settings, keys.home);
  if (!usesGpg(settings))
    throw new Problem("it is encrypted with gpg, but not for whom", {
      hints: ["set recipient or symmetric under [gpg] in config.ini"],
    });
  return gpgEncrypt(plain, settings["gpg.symmetric"] ? "symmetric" : gpgRecipients(settings));
}
