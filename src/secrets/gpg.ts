import type { Settings } from "../host/settings.ts";
import { childProcess } from "../libraries.ts";
import { errorCode, Problem, Skipped } from "../problem.ts";
import { withGpgTerminal } from "./pinentry.ts";

const GPG_LIMIT = 64 * 1024 * 1024;

/** Text goes in and out through pipes only. */
function gpg(args: readonly string[], input: Buffer): { output?: Buffer; status: string; said: string[] } {
  const { stdout, stderr, status, error } = childProcess().spawnSync("gpg", ["--quiet", "--status-fd", "2", ...args], {
    input,
    env: withGpgTerminal(process.env),
    maxBuffer: GPG_LIMIT,
  });
  if (errorCode(error) === "ENOENT") return { status: "NO_SECKEY", said: ["gpg is not installed"] };
  const said = stderr
    .toString()
    .split("\n")
    .filter((line) => line && !line.startsWith("[GNUPG:]"))
    .slice(-3);
  return { ...(status === 0 && { output: stdout }), status: stderr.toString(), said };
}

export function gpgRecipients(settings: Settings): string[] {
  return (settings["gpg.recipient"] ?? "").split(/\s*,\s*/).filter(Boolean);
}

export function usesGpg(settings: Settings): boolean {
  return gpgRecipients(settings).length > 0 || settings["gpg.symmetric"] === true;
}

export function gpgDecrypt(cipher: Buffer): Buffer {
  const { output, status, said: hints } = gpg(["--decrypt"], cipher);
  if (output) return output;
  if (/NEED_PASSPHRASE|BAD_PASSPHRASE|PINENTRY_LAUNCHED/.test(status))
    throw new Skipped("skipped, because it is encrypted and gpg got no passphrase that opens it", { hints });
  if (/NO_SECKEY|pkdecrypt_failed/.test(status))
    throw new Skipped("skipped, because it is encrypted and this host has no key for it", { hints });
  throw new Problem("gpg could not decrypt it", { hints });
}

export function gpgEncrypt(plain: Buffer, readers: readonly string[] | "symmetric"): Buffer {
  const how =
    readers === "symmetric"
      ? ["--symmetric"]
      : ["--batch", "--auto-key-locate=clear,local", "--encrypt", ...readers.map((each) => `--recipient=${each}`)];
  const { output, said } = gpg(["--armor", ...how], plain);
  if (!output) throw new Problem("gpg could not encrypt it, so nothing was recorded", { hints: said });
  return output;
}

/** The ids of the keys that a message is for. Nothing is decrypted. */
export function gpgKeyIds(cipher: Buffer): string[] {
  return gpg(["--batch", "--list-only", "--decrypt"], cipher).status.match(/(?<=^\[GNUPG:\] ENC_TO )\w+/gm) ?? [];
}
