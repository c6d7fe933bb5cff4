import { bareRecipient, splitRecipients } from "../host/recipients.ts";
import type { Settings } from "../host/settings.ts";
import { age, childProcess, nodeCrypto, tty } from "../libraries.ts";
import { errorCode, messageOf, Problem, Skipped } from "../problem.ts";
import { SSH_TYPES, sshIdentity, sshRecipient, sshTag } from "./age-ssh.ts";
import { identities, identityPath, ownRecipients } from "./identities.ts";
import { parsePublicKey } from "./ssh-keys.ts";

/** age's header does not say whom its keys are for, so dotmgr adds a stanza that does. age skips what it doesn't know. */
const READERS = "dotmgr-readers";

export function listedRecipients(settings: Settings): string[] {
  return splitRecipients(settings["age.recipients"] ?? "").map(bareRecipient);
}

/** All whom this host encrypts for. */
export async function ageRecipients(settings: Settings, home: string): Promise<string[]> {
  return [...new Set([...(await ownRecipients(settings, home)), ...listedRecipients(settings)])];
}

/** A recipient as a header names it. */
export function tagOf(recipient: string): string {
  const ssh = /^ssh-\S+ (\S+)/.exec(recipient)?.[1];
  if (ssh !== undefined) return sshTag({ type: "", wire: Buffer.from(ssh, "base64") });
  return nodeCrypto().createHash("sha256").update(recipient).digest("base64").slice(0, 12);
}

function unarmored(cipher: Buffer): Uint8Array {
  return cipher[0] === "-".charCodeAt(0) ? age().armor.decode(cipher.toString()) : cipher;
}

function damaged(): Problem {
  return new Problem("it could not be decrypted; the file or the key is damaged", {
    hints: ["find a sound version with dotmgr -V log -- FILE, and restore it with dotmgr -V checkout"],
  });
}

/** The tags of a file's readers, and the number of those that its header does not name. */
export function ageReaders(cipher: Buffer): { tags: string[]; unnamed: number } {
  let bytes: Buffer;
  try {
    bytes = Buffer.from(unarmored(cipher));
  } catch {
    throw damaged();
  }
  const header = bytes.toString("latin1", 0, bytes.indexOf("\n--- "));
  const stanzas = (header.match(/(?<=^-> ).*/gm) ?? []).map((line) => line.split(" "));
  const named = stanzas.find(([type]) => type === READERS);
  if (named) return { tags: named.slice(1), unnamed: 0 };
  const tags = stanzas.flatMap(([type = "", tag = ""]) => (SSH_TYPES.includes(type) ? tag : []));
  return { tags, unnamed: stanzas.filter(([type]) => !type?.endsWith("-grease")).length - tags.length };
}

/** The age program asks for the key's passphrase, on the terminal. */
function decryptWithLockedKey(cipher: Buffer, path: string): Buffer {
  const locked = (hint: string): Skipped =>
    new Skipped(`skipped, because it is encrypted and the key in ${path} has a passphrase`, { hints: [hint] });
  if (!tty().isatty(2)) throw locked("run dotmgr on a terminal, where age can ask for it");
  const { status, stdout, stderr, error } = childProcess().spawnSync("age", ["--decrypt", "--identity", path], {
    input: cipher,
    maxBuffer: cipher.length,
  });
  if (errorCode(error) === "ENOENT") throw locked("install age, which can ask for it");
  if (status !== 0) throw locked(stderr.toString().split("\n")[0] as string);
  return stdout;
}

export async function ageDecrypt(cipher: Buffer, settings: Settings, home: string): Promise<Buffer> {
  const keyless = (hints: string[]): Skipped =>
    new Skipped("skipped, because it is encrypted and this host has no key for it", { hints });
  const elsewhere = "on a machine that can read it: dotmgr sync, then dotmgr reencrypt -s";
  const [keys, path] = [identities(settings, home), identityPath(settings, home)];
  const [first] = keys;
  if (first === undefined)
    throw keyless([`copy your key to ${path}`, `or run dotmgr keygen and dotmgr sync here; then, ${elsewhere}`]);
  if (typeof first === "object" && first.secret.kind === "locked" && ageReaders(cipher).tags.includes(sshTag(first)))
    return decryptWithLockedKey(cipher, path);
  try {
    const decrypter = new (age().Decrypter)();
    for (const key of keys) decrypter.addIdentity(typeof key === "string" ? key : sshIdentity(key));
    return Buffer.from(await decrypter.decrypt(unarmored(cipher)));
  } catch (cause) {
    if (!/no identity matched/.test(messageOf(cause))) throw damaged();
    throw keyless([`run dotmgr keygen and dotmgr sync here; then, ${elsewhere}`]);
  }
}

export async function ageEncrypt(plain: Buffer, settings: Settings, home: string): Promise<Buffer> {
  const recipients = await ageRecipients(settings, home).catch((error: unknown) => {
    // An edit that can't be recorded is a failure.
    if (!(error instanceof Skipped)) throw error;
    throw new Problem(error.message.replace(/^skipped/, "it can't be encrypted"), { hints: error.hints });
  });
  if (identities(settings, home).length === 0)
    throw new Problem("there is no key to encrypt it with", { hints: ["make one: dotmgr keygen"] });
  const encrypter = new (age().Encrypter)();
  for (const recipient of recipients) {
    try {
      encrypter.addRecipient(recipient.includes(" ") ? sshRecipient(parsePublicKey(recipient)) : recipient);
    } catch (cause) {
      throw new Problem(`"${recipient}" is no age recipient`, {
        hints: [
          "dotmgr takes age1 keys that need no plugin, ssh-ed25519, and ssh-rsa from 2048 bits",
          "see recipients under [age] in config.ini",
        ],
        cause,
      });
    }
  }
  encrypter.addRecipient({
    wrapFileKey: () => [new (age().Stanza)([READERS, ...recipients.map(tagOf)], new Uint8Array())],
  });
  return Buffer.from(age().armor.encode(await encrypter.encrypt(plain)));
}
