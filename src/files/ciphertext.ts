export type Scheme = "age" | "gpg";

/** How these bytes are encrypted, if they are. */
export function schemeOf(bytes: Buffer): Scheme | undefined {
  const start = bytes.toString("latin1", 0, 40);
  if (start.startsWith("-----BEGIN AGE ENCRYPTED FILE-----") || start.startsWith("age-encryption.org/")) return "age";
  // Binary OpenPGP starts with a session key packet, in the old or the new format, and its version.
  const binary = /^(?:[\x84\x8c\xc1\xc3].|\x85..|\xc1[\xc0-\xdf].)/s.exec(start)?.[0].length;
  const isPacket =
    binary !== undefined && [3, 4, 5, 6].some((version) => bytes[binary] === version || bytes[3] === version);
  return start.startsWith("-----BEGIN PGP MESSAGE-----") || isPacket ? "gpg" : undefined;
}
