/** FNV-1a. It finds damage and spreads names over shards; loading node:crypto would cost a save hook 5 ms. */
export function checksum(data: Uint8Array | string): number {
  let sum = 0x811c9dc5 | 0;
  if (typeof data === "string")
    for (let at = 0; at < data.length; at++) sum = Math.imul(sum ^ data.charCodeAt(at), 16777619);
  else for (let at = 0; at < data.length; at++) sum = Math.imul(sum ^ (data[at] as number), 16777619);
  return sum >>> 0;
}

/** A short stand-in for a text, for telling whether it has changed. Two passes make a collision negligible. */
export function fingerprint(text: string): string {
  const first = checksum(text).toString(36);
  return `${first}.${checksum(first + text).toString(36)}`;
}
