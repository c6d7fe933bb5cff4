import { createHash } from "node:crypto";
import { currentSettings } from "../config/settings.ts";
import { schemeOf } from "../files/ciphertext.ts";
import { type Content, fileOf, isCipher, LARGE_FILE, type Version } from "../files/content.ts";
import type { Arbiter } from "../git/pull/unmerged.ts";
import type { Settings } from "../host/settings.ts";
import type { Memo } from "../layers/layer.ts";
import type { Base } from "../plan/versions.ts";
import { Problem, Skipped } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { decrypt, encrypt } from "./cipher.ts";

const settingsByRun = new WeakMap<Run, Promise<Settings>>();

function settingsOf(run: Run): Promise<Settings> {
  const settings = settingsByRun.get(run) ?? currentSettings(run);
  settingsByRun.set(run, settings);
  return settings;
}

const PAIR = "sealed";

function pairOf(cipher: Buffer, plain: Buffer): string {
  return createHash("sha256").update(`${cipher.length}:`).update(cipher).update(plain).digest("base64");
}

/** The plain text of a generic file. What the record already knows is not decrypted again, which spares gpg's prompts. */
export async function decrypted(run: Run, content: Content, base?: Base): Promise<Content> {
  if (content.kind === "large") throw new Problem("files over 16 MiB can't be encrypted");
  if (content.kind !== "file" || !schemeOf(content.bytes)) return content;
  const known = base?.ancestor.content;
  if (known?.kind === "file" && base?.setting.memo?.[PAIR] === pairOf(content.bytes, known.bytes)) return known;
  return fileOf(await decrypt(content.bytes, await settingsOf(run), run.places.home));
}

export function rememberPair(memo: Memo | undefined, cipher: Content, plain: Content): void {
  if (memo && cipher.kind === "file" && plain.kind === "file") memo[PAIR] = pairOf(cipher.bytes, plain.bytes);
}

/** `old` is what the repository holds now. */
export async function encrypted(run: Run, plain: Content, old: Content | undefined): Promise<Content> {
  if (plain.kind === "link") return plain;
  const scheme = old?.kind === "file" ? schemeOf(old.bytes) : undefined;
  const bytes =
    plain.kind === "file" ? await encrypt(plain.bytes, scheme, await settingsOf(run), run.places.home) : undefined;
  if (!bytes || bytes.length > LARGE_FILE)
    throw new Problem("files that grow past 16 MiB when encrypted can't be encrypted");
  return fileOf(bytes);
}

/** Lets a pull merge encrypted files by their plain text, also where only one side has encrypted the file so far. */
export function throughEncryption(run: Run, arbiter: Arbiter): Arbiter {
  return async (clash) => {
    const cipher = [clash.theirs, clash.mine].find((side) => isCipher(side?.content))?.content;
    const turned = cipher && [clash.mine, clash.theirs].some((side) => side && !isCipher(side.content));
    if (!turned && !takeSnapshot(run).state.records.get(clash.name)?.setting.attributes.encrypt) return arbiter(clash);
    const sides: (Version | undefined)[] = [];
    try {
      for (const side of [clash.base, clash.mine, clash.theirs])
        sides.push(side && { ...side, content: await decrypted(run, side.content) });
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
      // Without the key only a whole side can win, and not one in plain text.
      const verdict = await arbiter(clash);
      return typeof verdict === "string" && (!clash[verdict] || isCipher(clash[verdict].content)) ? verdict : undefined;
    }
    const [base, mine, theirs] = sides;
    const verdict = await arbiter({ name: clash.name, base, mine, theirs });
    const chosen = typeof verdict === "string" ? clash[verdict] : verdict;
    if (!chosen || (typeof verdict === "string" && isCipher(chosen.content))) return verdict;
    return { ...chosen, content: await encrypted(run, chosen.content, cipher) };
  };
}
