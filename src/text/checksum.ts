const PRIME = 16777619;

/** After FNV-1a. It finds damage and spreads names over shards; loading node:crypto would cost a save hook 5 ms. */
export function checksum(data: Uint8Array | string): number {
  let sum = 0x811c9dc5 | 0;
  if (typeof data === "string") {
    for (let at = 0; at < data.length; at++) sum = Math.imul(sum ^ data.charCodeAt(at), PRIME);
    return sum >>> 0;
  }
  // Four bytes a step, or one small file makes V8 start its optimizer, which the exit then waits for.
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const whole = data.length & ~3;
  for (let at = 0; at < whole; at += 4) {
    sum = Math.imul(sum ^ view.getInt32(at, true), PRIME);
    // A product carries a change only upwards.
    sum ^= sum >>> 15;
  }
  for (let at = whole; at < data.length; at++) sum = Math.imul(sum ^ view.getUint8(at), PRIME);
  return sum >>> 0;
}

/** A short stand-in for a text, for telling whether it has changed. Two passes make a collision negligible. */
export function fingerprint(text: string): string {
  const first = checksum(text).toString(36);
  return `${first}.${checksum(first + text).toString(36)}`;
}
