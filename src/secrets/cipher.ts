import { spawnSync } from "node:child_process";
import { armor, Decrypter, Encrypter, generateIdentity, identityToRecipient } from "age-encryption";
import { textAt } from "../disk/read.ts";
import { expand, KEY_NAME } from "../host/places.ts";
import type { Settings } from "../host/settings.ts";
import { errorCode, messageOf, Problem, Skipped } from "../problem.ts";
import { type Scheme, schemeOf } from "./scheme.ts";

const GPG_LIMIT = 64 * 1024 * 1024;

export function listedRecipients(settings: Settings): string[] {
  return settings["age.recipients"]?.split(/[\s,]+/).filter(Boolean) ?? [];
}

export function identityPath(settings: Settings, home: string): string {
  return expand(settings["age.identity"] ?? KEY_NAME, home, home);
}

function identities(settings: Settings, home: string): string[] {
  return textAt(identityPath(settings, home))?.match(/^AGE-SECRET-KEY-\S+/gm) ?? [];
}

export function ownRecipients(settings: Settings, home: string): Promise<string[]> {
  return Promise.all(identities(settings, home).map((identity) => identityToRecipient(identity)));
}

/** A key file as age-keygen writes it. */
export async function newKey(): Promise<{ text: string; recipient: string }> {
  const identity = await generateIdentity();
  const recipient = await identityToRecipient(identity);
  return { text: `# public key: ${recipient}\n${identity}\n`, recipient };
}

/** Text goes in and out through pipes only. */
function gpg(args: readonly string[], input: Buffer): { output?: Buffer; status: string; said: string[] } {
  const { stdout, stderr, status, error } = spawnSync("gpg", ["--quiet", "--status-fd", "2", ...args], {
    input,
    maxBuffer: GPG_LIMIT,
  });
  if (errorCode(error) === "ENOENT") return { status: "NO_SECKEY", said: ["gpg is not installed"] };
  const said = stderr
    .toString()
    .split("\n")
    .filter((line) => line && !line.startsWith("[GNUPG:]"))
    .slice(-3);
  return { ...(status === 0 && { output: stdout }), status: stderr.toString(), said };
}

export async function decrypt(cipher: Buffer, settings: Settings, home: string): Promise<Buffer> {
  const keyless = (hints: string[]): Skipped =>
    new Skipped("skipped, because it is encrypted and this host has no key for it", { hints });
  if (schemeOf(cipher) === "gpg") {
    const { output, status, said } = gpg(["--decrypt"], cipher);
    if (output) return output;
    throw /NO_SECKEY|NEED_PASSPHRASE|BAD_PASSPHRASE|pkdecrypt_failed/.test(status)
      ? keyless(said)
      : new Problem("gpg could not decrypt it", { hints: said });
  }
  const keys = identities(settings, home);
  const advice = [`copy your key to ${identityPath(settings, home)}`];
  if (keys.length === 0) throw keyless(advice);
  try {
    const decrypter = new Decrypter();
    for (const key of keys) decrypter.addIdentity(key);
    return Buffer.from(
      await decrypter.decrypt(cipher[0] === "-".charCodeAt(0) ? armor.decode(cipher.toString()) : cipher),
    );
  } catch (cause) {
    throw /no identity matched/.test(messageOf(cause))
      ? keyless([
          "sync here; then, on a machine that can read it: dotmgr sync, dotmgr -A --encrypt --force FILE, dotmgr sync",
        ])
      : new Problem("it could not be decrypted; the file or the key is damaged", {
          hints: ["find a sound version with dotmgr -V log -- FILE, and restore it with dotmgr -V checkout"],
        });
  }
}

/** `scheme` is the one that the file had, so that an edit never locks out the hosts that could read it. */
export async function encrypt(
  plain: Buffer,
  scheme: Scheme | undefined,
  settings: Settings,
  home: string,
): Promise<Buffer> {
  const gpgRecipients = (settings["gpg.recipient"] ?? "").split(/\s*,\s*/).filter(Boolean);
  const usesGpg = gpgRecipients.length > 0 || settings["gpg.symmetric"] === true;
  if (scheme === "gpg" || (scheme === undefined && usesGpg)) {
    if (!usesGpg)
      throw new Problem("it is encrypted with gpg, but not for whom", {
        hints: ["set recipient or symmetric under [gpg] in config.ini"],
      });
    const how = settings["gpg.symmetric"]
      ? ["--symmetric"]
      : [
          "--batch",
          "--auto-key-locate=clear,local",
          "--encrypt",
          ...gpgRecipients.map((recipient) => `--recipient=${recipient}`),
        ];
    const { output, said } = gpg(["--armor", ...how], plain);
    if (!output) throw new Problem("gpg could not encrypt it, so nothing was recorded", { hints: said });
    return output;
  }

  const own = await ownRecipients(settings, home);
  if (own.length === 0) throw new Problem("there is no key to encrypt it with", { hints: ["make one: dotmgr keygen"] });
  const encrypter = new Encrypter();
  for (const recipient of new Set([...own, ...listedRecipients(settings)])) {
    try {
      encrypter.addRecipient(recipient);
    } catch (cause) {
      throw new Problem(`"${recipient}" is no age recipient`, {
        hints: ["they start with age1; see recipients under [age] in config.ini"],
        cause,
      });
    }
  }
  return Buffer.from(armor.encode(await encrypter.encrypt(plain)));
}
