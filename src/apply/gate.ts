import { clausesOf, headerOf } from "../attributes/header.ts";
import { isEncryptedInABlock, plainTextRefused } from "../config/encrypt-rules.ts";
import { foundAt } from "../disk/read.ts";
import type { Content } from "../files/content.ts";
import { isCipher, textOf } from "../files/content.ts";
import { nameIn, type Places, SETTINGS_NAME } from "../host/places.ts";
import { newRecipients } from "../host/recipients.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import type { Finding } from "../secrets/scan.ts";
import { firstPassword, newCredential, newSecret } from "../secrets/scan.ts";
import { allowedFiles, knownSecrets, setAllowedFiles } from "../state/marks.ts";
import { pathArgument } from "../text/shell.ts";

function searchable(content: Content | undefined): string {
  return textOf(content) ?? (content?.kind === "file" ? content.bytes.toString("latin1") : "");
}

/** `paths` are the file's name and its place in home, by which a file of passwords is known. */
export function secretIn(
  places: Places,
  before: Content | undefined,
  after: Content | undefined,
  ...paths: string[]
): Finding | undefined {
  const [old, text] = [searchable(before), searchable(after)];
  return newSecret(old, text, knownSecrets(places)) ?? newCredential(old, text) ?? firstPassword(old, text, paths);
}

/** The one gate to the repository. Plans work on plain text; here it is encrypted, or searched for what must not be stored. */
export async function guardRepository(snapshot: Snapshot, step: Step): Promise<Step> {
  const change = step.changes.find(({ area }) => area === "repository");
  if (!change) return step;
  const { after } = change;
  const setting = typeof step.memory === "object" ? step.memory.base.setting : undefined;
  const plain = change.before;
  if (plain?.stored) change.before = plain.stored;
  if (!after) return step;

  // A faulty header would hold the file back on every host.
  const header = after.content.kind === "file" && !setting?.attributes.raw ? headerOf(after.content.bytes) : undefined;
  if (header) clausesOf(header);

  const stored = plain?.stored ?? plain ?? foundAt(change.path);
  // Even if its rule is gone, a file that is stored encrypted is never replaced by plain text.
  if (step.encrypt || setting?.attributes.encrypt || (isCipher(stored?.content) && !isCipher(after.content))) {
    const { rememberPair, encrypted } = await import("../secrets/encryption.ts");
    change.after = { ...after, content: await encrypted(snapshot, after.content, stored?.content) };
    rememberPair(setting?.memo, change.after.content, after.content);
    if (stored && !isCipher(stored.content))
      step.warnings.push(new Problem("is encrypted from now on, but any earlier commit still holds its plain text"));
    return step;
  }

  const { places, options } = snapshot;
  if (isCipher(after.content)) return step;
  const name = nameIn(places.repository, change.path) ?? step.name;
  if (after.content.kind !== "link" && (await isEncryptedInABlock(snapshot, name))) throw plainTextRefused(name);
  if (name === SETTINGS_NAME) {
    const live = step.changes.find(({ area }) => area === "stage");
    if (live?.before)
      step.warnings.push(...newRecipients(searchable(live.before.content), searchable(live.after?.content)));
  }

  const finding = secretIn(places, stored?.content, after.content, name, step.shown);
  if (!finding) return step;
  const { isStoredThroughGitCrypt } = await import("../git/filters.ts");
  if (await isStoredThroughGitCrypt(places.repository, name)) return step;
  if (options.allowSecret) {
    if (!options.dryRun) setAllowedFiles(places, [...allowedFiles(places), name]);
    return step;
  }
  throw new Problem(`this looks like ${finding.what}, so nothing was recorded`, {
    file: step.shown,
    line: finding.line,
    hints: [
      `store the file encrypted: dotmgr -A --encrypt ${pathArgument(name)}`,
      "or repeat the command with --allow-secret",
    ],
  });
}
