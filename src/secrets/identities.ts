import { realPath, statOf, textAt } from "../disk/read.ts";
import { schemeOf } from "../files/ciphertext.ts";
import { KEY_NAME } from "../files/names.ts";
import { expand } from "../files/paths.ts";
import type { Settings } from "../host/settings.ts";
import { age } from "../libraries.ts";
import { Skipped } from "../problem.ts";
import { SSH_TYPES } from "./age-ssh.ts";
import { parsePrivateKey, publicLine, type SshKey } from "./ssh-keys.ts";

export function identityPath(settings: Settings, home: string): string {
  return expand(settings["age.identity"] ?? KEY_NAME, home, home);
}

function unusable(path: string, why: string, cause?: unknown): Skipped {
  const hints = ["set another identity under [age] in local.ini; dotmgr takes age, ssh-ed25519 and ssh-rsa keys"];
  return new Skipped(`skipped, because the key in ${path} ${why}`, { hints, cause });
}

function sshKeyAt(path: string, text: string): SshKey {
  let key: SshKey;
  try {
    key = parsePrivateKey(text, () => textAt(`${path}.pub`) ?? "");
  } catch (cause) {
    throw unusable(path, "is damaged, or has a passphrase and no .pub file", cause);
  }
  if (!SSH_TYPES.includes(key.type)) throw unusable(path, `is of type ${key.type}, which age does not take`);
  return key;
}

/** This host's keys: age's own as text, or one SSH key. */
export function identities(settings: Settings, home: string): (string | SshKey)[] {
  const path = identityPath(settings, home);
  // A clone may name a device, whose reading never ends.
  const text = (statOf(realPath(path))?.isFile() && textAt(path)) || "";
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY-----/.test(text)) return [sshKeyAt(path, text)];
  const keys = text.match(/^AGE-SECRET-KEY-\S+/gm) ?? [];
  if (keys.length === 0 && /^AGE-PLUGIN-/m.test(text)) throw unusable(path, "needs an age plugin");
  if (schemeOf(Buffer.from(text))) throw unusable(path, "is itself encrypted");
  return keys;
}

export function ownRecipients(settings: Settings, home: string): Promise<string[]> {
  return Promise.all(
    identities(settings, home).map((key) =>
      typeof key === "string" ? age().identityToRecipient(key) : publicLine(key),
    ),
  );
}

/** A key file as age-keygen writes it. */
export async function newKey(): Promise<string> {
  const identity = await age().generateIdentity();
  const recipient = await age().identityToRecipient(identity);
  return `# public key: ${recipient}\n${identity}\n`;
}
