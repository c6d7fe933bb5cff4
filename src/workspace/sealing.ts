import { createHash } from "node:crypto";
import type { Arbiter } from "../git/unmerged.ts";
import type { Settings } from "../host/settings.ts";
import type { Memo } from "../layers/layer.ts";
import { type Content, fileOf, isCipher, LARGE_FILE, type Version } from "../plan/content.ts";
import type { Base } from "../plan/versions.ts";
import { Problem, Skipped } from "../problem.ts";
import { decrypt, encrypt } from "../secrets/cipher.ts";
import { schemeOf } from "../secrets/scheme.ts";
import type { Context } from "./context.ts";
import { currentSettings } from "./settings.ts";
import { openWorkspace } from "./workspace.ts";

const settingsByRun = new WeakMap<Context, Promise<Settings>>();

function settingsOf(context: Context): Promise<Settings> {
  const settings = settingsByRun.get(context) ?? currentSettings(context);
  settingsByRun.set(context, settings);
  return settings;
}

const PAIR = "sealed";

function pairOf(cipher: Buffer, plain: Buffer): string {
  return createHash("sha256").update(`${cipher.length}:`).update(cipher).update(plain).digest("base64");
}

/** The plain text of a generic file. What the record already knows is not decrypted again, which spares gpg's prompts. */
export async function unsealed(context: Context, content: Content, base?: Base): Promise<Content> {
  if (content.kind === "large") throw new Problem("files over 16 MiB can't be encrypted");
  if (content.kind !== "file" || !schemeOf(content.bytes)) return content;
  const known = base?.ancestor.content;
  if (known?.kind === "file" && base?.setting.memo?.[PAIR] === pairOf(content.bytes, known.bytes)) return known;
  return fileOf(await decrypt(content.bytes, await settingsOf(context), context.places.home));
}

export function rememberPair(memo: Memo | undefined, cipher: Content, plain: Content): void {
  if (memo && cipher.kind === "file" && plain.kind === "file") memo[PAIR] = pairOf(cipher.bytes, plain.bytes);
}

/** `old` is what the repository holds now. */
export async function sealed(context: Context, plain: Content, old: Content | undefined): Promise<Content> {
  if (plain.kind === "link") return plain;
  const scheme = old?.kind === "file" ? schemeOf(old.bytes) : undefined;
  const bytes =
    plain.kind === "file"
      ? await encrypt(plain.bytes, scheme, await settingsOf(context), context.places.home)
      : undefined;
  if (!bytes || bytes.length > LARGE_FILE)
    throw new Problem("files that grow past 16 MiB when encrypted can't be encrypted");
  return fileOf(bytes);
}

/** Lets a pull merge encrypted files by their plain text, also where only one side has encrypted the file so far. */
export function throughEncryption(context: Context, arbiter: Arbiter): Arbiter {
  return async (clash) => {
    const cipher = [clash.theirs, clash.mine].find((side) => isCipher(side?.content))?.content;
    const turned = cipher && [clash.mine, clash.theirs].some((side) => side && !isCipher(side.content));
    if (!turned && !openWorkspace(context).state.records.get(clash.name)?.setting.attributes.encrypt)
      return arbiter(clash);
    const sides: (Version | undefined)[] = [];
    try {
      for (const side of [clash.base, clash.mine, clash.theirs])
        sides.push(side && { ...side, content: await unsealed(context, side.content) });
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
    return { ...chosen, content: await sealed(context, chosen.content, cipher) };
  };
}
