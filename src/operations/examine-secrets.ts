import { configure } from "../config/load.ts";
import { foundAt } from "../disk/read.ts";
import { textOf } from "../files/content.ts";
import { asProblem, attempt, Problem } from "../problem.ts";
import { encryptedFiles, type Mismatch, mismatchOf } from "../read/readers.ts";
import { complain } from "../report.ts";
import { select } from "../repository/select.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { recordedTarget, targetOf } from "../repository/targets.ts";
import { listedRecipients } from "../secrets/age.ts";
import { ownRecipients } from "../secrets/identities.ts";
import { isPasswordFile, passwordLine } from "../secrets/password-files.ts";
import { pathArgument } from "../text/shell.ts";
import { counted } from "../text/words.ts";

/** Warns of each file that is stored with a password in plain text. */
export async function examinePasswords(snapshot: Snapshot): Promise<void> {
  const { places, report } = snapshot;
  const config = await configure(snapshot);
  for (const name of select(snapshot, [])) {
    const ruled = attempt(() => targetOf(places, name, config.attributesOf(name)));
    const file = recordedTarget(snapshot, name);
    const paths = [name, file, ...(ruled instanceof Problem ? [] : [ruled])];
    const text = isPasswordFile(paths) ? textOf(foundAt(`${places.repository}/${name}`)?.content) : undefined;
    const line = passwordLine(text ?? "", paths);
    const hints = [
      `encrypt it: dotmgr -A --encrypt ${pathArgument(name)}`,
      "then change the password, for git keeps it",
    ];
    if (line !== undefined) report.warn(new Problem("is stored with a password in plain text", { file, line, hints }));
  }
}

function describe({ excluded, certain, surplus }: Mismatch): string | undefined {
  if (excluded.length > 0) return `can't be read by ${certain ? "" : "at least one of "}${excluded.join(", ")}`;
  return surplus ? "can be read by a key that is not among the recipients" : undefined;
}

/** Warns of each encrypted file whose readers are not today's recipients. Returns what is well otherwise. */
export async function examineEncryption(snapshot: Snapshot): Promise<string> {
  const { places, report } = snapshot;
  const config = await configure(snapshot);
  const files = encryptedFiles(snapshot, config, select(snapshot, []));
  if (files.length === 0) return "";
  for (const each of files) {
    const file = recordedTarget(snapshot, each.name);
    try {
      const finding = describe(await mismatchOf(snapshot, config.settings(), each));
      if (finding)
        report.warn(new Problem(finding, { file, hints: ["on a machine that can read it: dotmgr reencrypt"] }));
    } catch (error) {
      complain(report, asProblem(error, file));
    }
  }
  const listed = listedRecipients(config.settings());
  const own = await ownRecipients(config.settings(), places.home).catch(() => []);
  if (listed.length > 0 && own.length > 0 && !own.some((recipient) => listed.includes(recipient)))
    report.warn(new Problem("other hosts don't encrypt for this host's key", { hints: ["list it: dotmgr keygen"] }));
  return `${counted(files.length, "file")} for every recipient`;
}
