import { type Scheme, schemeOf } from "../files/ciphertext.ts";
import type { Settings } from "../host/settings.ts";
import { Problem } from "../problem.ts";
import { ageDecrypt, ageEncrypt } from "./age.ts";
import { gpgDecrypt, gpgEncrypt, gpgRecipients, usesGpg } from "./gpg.ts";

export async function decrypt(cipher: Buffer, settings: Settings, home: string): Promise<Buffer> {
  return schemeOf(cipher) === "gpg" ? gpgDecrypt(cipher) : ageDecrypt(cipher, settings, home);
}

/** `scheme` is the one that the file had, so that an edit never locks out the hosts that could read it. */
export async function encrypt(
  plain: Buffer,
  scheme: Scheme | undefined,
  settings: Settings,
  home: string,
): Promise<Buffer> {
  if (scheme === "age" || (scheme === undefined && !usesGpg(settings))) return ageEncrypt(plain, settings, home);
  if (!usesGpg(settings))
    throw new Problem("it is encrypted with gpg, but not for whom", {
      hints: ["set recipient or symmetric under [gpg] in config.ini"],
    });
  return gpgEncrypt(plain, settings["gpg.symmetric"] ? "symmetric" : gpgRecipients(settings));
}
