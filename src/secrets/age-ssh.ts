import type { Identity, Recipient } from "age-encryption";
import { age, chacha, curves, nodeCrypto } from "../libraries.ts";
import { edwardsPoint, rsaPublicKey, type SshKey, type SshPublicKey } from "./ssh-keys.ts";

// The two SSH recipient types of the age program, which the age-encryption library lacks.

export const SSH_TYPES = ["ssh-ed25519", "ssh-rsa"];

const LEAST_RSA_BITS = 2048;
const OAEP = { oaepHash: "sha256", oaepLabel: Buffer.from("age-encryption.org/v1/ssh-rsa") };

const unpadded = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64").replace(/=+$/, "");

/** By this a file's header names an SSH recipient. */
export function sshTag({ wire }: SshPublicKey): string {
  return unpadded(nodeCrypto().createHash("sha256").update(wire).digest().subarray(0, 4));
}

function derived(secret: Uint8Array, salt: Uint8Array): Uint8Array {
  return new Uint8Array(nodeCrypto().hkdfSync("sha256", secret, salt, "age-encryption.org/v1/ssh-ed25519", 32));
}

function wrapping(
  key: SshPublicKey,
  share: Uint8Array,
  agreed: Uint8Array,
): ReturnType<ReturnType<typeof chacha>["chacha20poly1305"]> {
  const tweaked = curves().x25519.getSharedSecret(derived(new Uint8Array(), key.wire), agreed);
  const salt = Buffer.concat([share, curves().ed25519.utils.toMontgomery(edwardsPoint(key))]);
  return chacha().chacha20poly1305(derived(tweaked, salt), new Uint8Array(12));
}

/** Throws for a key that age would not take. */
export function sshRecipient(key: SshPublicKey): Recipient {
  const start = [key.type, sshTag(key)];
  if (key.type === "ssh-rsa") {
    const rsa = rsaPublicKey(key);
    if ((rsa.asymmetricKeyDetails?.modulusLength ?? 0) < LEAST_RSA_BITS) throw new Error("the RSA key is too short");
    return {
      wrapFileKey: (fileKey) => [new (age().Stanza)(start, nodeCrypto().publicEncrypt({ key: rsa, ...OAEP }, fileKey))],
    };
  }
  if (key.type !== "ssh-ed25519") throw new Error(`age takes no ${key.type} key`);
  const point = curves().ed25519.utils.toMontgomery(edwardsPoint(key));
  return {
    wrapFileKey(fileKey) {
      const ephemeral = nodeCrypto().randomBytes(32);
      const share = curves().x25519.getPublicKey(ephemeral);
      const body = wrapping(key, share, curves().x25519.getSharedSecret(ephemeral, point)).encrypt(fileKey);
      return [new (age().Stanza)([...start, unpadded(share)], body)];
    },
  };
}

export function sshIdentity(key: SshKey): Identity {
  const { secret } = key;
  return {
    unwrapFileKey(stanzas) {
      const stanza = stanzas.find(({ args }) => args[0] === key.type && args[1] === sshTag(key));
      if (!stanza || secret.kind === "locked") return null;
      if (secret.kind === "rsa") return nodeCrypto().privateDecrypt({ key: secret.key, ...OAEP }, stanza.body);
      const share = Buffer.from(stanza.args[2] ?? "", "base64");
      const agreed = curves().x25519.getSharedSecret(curves().ed25519.utils.toMontgomerySecret(secret.seed), share);
      return wrapping(key, share, agreed).decrypt(stanza.body);
    },
  };
}
