import { bytesAt } from "../disk/read.ts";
import { discard, writePrivate } from "../disk/write.ts";
import { fileOf, type Version } from "../files/content.ts";
import type { Places } from "../host/places.ts";
import { nodeCrypto } from "../libraries.ts";
import type { Clash, Verdict } from "../plan/resolve.ts";

function digestOf(version: Version | undefined): unknown {
  if (!version) return null;
  const { content, executable } = version;
  if (content.kind === "file")
    return [executable, nodeCrypto().createHash("sha256").update(content.bytes).digest("hex")];
  return content.kind === "large" ? content.digest : content;
}

/** A decision holds for the very versions that it was made on, and lapses if either side changes again. */
function pathOf({ state }: Places, { name, base, mine, theirs }: Clash): string {
  const subject = JSON.stringify([name, ...[base, mine, theirs].map(digestOf)]);
  return `${state}/decisions/${nodeCrypto().createHash("sha256").update(subject).digest("hex")}`;
}

/** Keeps a verdict on a conflict with the remote until a pull can use it: a word, a line break, and any merged text. */
export function rememberDecision(places: Places, clash: Clash, verdict: Verdict): void {
  writePrivate(pathOf(places, clash), encoded(verdict), true);
}

function encoded(verdict: Verdict): Buffer {
  if (typeof verdict === "string") return Buffer.from(`${verdict}\n`);
  if (verdict.content.kind !== "file") throw new Error("only text can be merged");
  return Buffer.concat([Buffer.from(verdict.executable ? "program\n" : "file\n"), verdict.content.bytes]);
}

export function decisionOn(places: Places, clash: Clash): Verdict | undefined {
  const stored = bytesAt(pathOf(places, clash)) ?? Buffer.alloc(0);
  const word = stored.toString("latin1", 0, Math.max(stored.indexOf("\n"), 0));
  if (word === "mine" || word === "theirs") return word;
  if (word !== "file" && word !== "program") return undefined;
  return { content: fileOf(stored.subarray(word.length + 1)), executable: word === "program" };
}

export function forgetDecisions({ state }: Places): void {
  discard(`${state}/decisions`);
}
