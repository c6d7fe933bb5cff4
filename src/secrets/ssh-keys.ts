import type { JsonWebKey, KeyObject } from "node:crypto";
import { curves, nodeCrypto } from "../libraries.ts";

/** A public key: its type, and its bytes as a .pub file has them in base64. */
export interface SshPublicKey {
  type: string;
  wire: Buffer;
}

type SshSecret = { kind: "ed25519"; seed: Buffer } | { kind: "rsa"; key: KeyObject } | { kind: "locked" };

export interface SshKey extends SshPublicKey {
  secret: SshSecret;
}

const OPENSSH_MAGIC = "openssh-key-v1\0";

/** Reads SSH's strings, each after its length in four bytes. */
function stringsOf(bytes: Buffer, start = 0): (skipped?: number) => Buffer {
  let at = start;
  return (skipped = 0) => {
    const from = at + skipped + 4;
    at = from + bytes.readUInt32BE(from - 4);
    if (at > bytes.length) throw new RangeError("the key is cut short");
    return bytes.subarray(from, at);
  };
}

function wireOf(type: string, ...parts: Uint8Array[]): SshPublicKey {
  const sized = [Buffer.from(type), ...parts].flatMap((part) => {
    const size = Buffer.alloc(4);
    size.writeUInt32BE(part.length);
    return [size, part];
  });
  return { type, wire: Buffer.concat(sized) };
}

const numberOf = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString("hex")}`);

function jwkNumber(value: bigint): string {
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, "hex").toString("base64url");
}

function publicKeyOf(wire: Buffer): SshPublicKey {
  return { type: stringsOf(wire)().toString(), wire };
}

/** From a line such as a .pub file has. */
export function parsePublicKey(line: string): SshPublicKey {
  return publicKeyOf(Buffer.from(line.trim().split(/\s+/)[1] ?? "", "base64"));
}

export function publicLine({ type, wire }: SshPublicKey): string {
  return `${type} ${wire.toString("base64")}`;
}

export function edwardsPoint({ wire }: SshPublicKey): Buffer {
  const next = stringsOf(wire);
  next();
  return next();
}

export function rsaPublicKey({ wire }: SshPublicKey): KeyObject {
  const next = stringsOf(wire);
  next();
  const [e, n] = [jwkNumber(numberOf(next())), jwkNumber(numberOf(next()))];
  return nodeCrypto().createPublicKey({ format: "jwk", key: { kty: "RSA", e, n } });
}

/** The layout is that of PROTOCOL.key in OpenSSH's source. The public half is never encrypted. */
function openSshKey(bytes: Buffer): SshKey {
  const next = stringsOf(bytes, OPENSSH_MAGIC.length);
  const [cipher] = [next(), next(), next()];
  const open = publicKeyOf(next(4));
  if (cipher.toString() !== "none" || !["ssh-ed25519", "ssh-rsa"].includes(open.type))
    return { ...open, secret: { kind: "locked" } };
  const field = stringsOf(next(), 8);
  field();
  if (open.type === "ssh-ed25519") {
    field();
    return { ...open, secret: { kind: "ed25519", seed: field().subarray(0, 32) } };
  }
  const number = (): bigint => numberOf(field());
  const [n, e, d, qi, p, q] = [number(), number(), number(), number(), number(), number()];
  const numbers = Object.entries({ n, e, d, qi, p, q, dp: d % (p - 1n), dq: d % (q - 1n) });
  const key: JsonWebKey = { kty: "RSA", ...Object.fromEntries(numbers.map(([name, each]) => [name, jwkNumber(each)])) };
  return { ...open, secret: { kind: "rsa", key: nodeCrypto().createPrivateKey({ format: "jwk", key }) } };
}

function pemKey(text: string): SshKey {
  const key = nodeCrypto().createPrivateKey(text);
  const { crv, d = "", e = "", n = "" } = key.export({ format: "jwk" });
  if (crv === "Ed25519") {
    const seed = Buffer.from(d, "base64url");
    return { ...wireOf("ssh-ed25519", curves().ed25519.getPublicKey(seed)), secret: { kind: "ed25519", seed } };
  }
  if (key.asymmetricKeyType !== "rsa") return { ...wireOf(key.asymmetricKeyType ?? ""), secret: { kind: "locked" } };
  const signed = (digits: string): Buffer => {
    const bytes = Buffer.from(digits, "base64url");
    return (bytes[0] ?? 0) < 0x80 ? bytes : Buffer.concat([Buffer.alloc(1), bytes]);
  };
  return { ...wireOf("ssh-rsa", signed(e), signed(n)), secret: { kind: "rsa", key } };
}

/** Throws if the key is damaged. `publicFile` is asked for an encrypted PEM key, which hides its public half too. */
export function parsePrivateKey(text: string, publicFile: () => string): SshKey {
  const body = /^-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(text)?.[1];
  if (body !== undefined) return openSshKey(Buffer.from(body, "base64"));
  return /^Proc-Type: 4,ENCRYPTED|BEGIN ENCRYPTED/m.test(text)
    ? { ...parsePublicKey(publicFile()), secret: { kind: "locked" } }
    : pemKey(text);
}
