import { clausesOf, headerOf } from "../attributes/header.ts";
import { knownSecrets } from "../disk/marks.ts";
import { foundAt } from "../disk/read.ts";
import type { Content } from "../plan/content.ts";
import { textOf } from "../plan/content.ts";
import type { Step } from "../plan/step.ts";
import { Problem } from "../problem.ts";
import { newCredential, newSecret } from "../secrets/scan.ts";
import { schemeOf } from "../secrets/scheme.ts";
import { pathArgument } from "../text/shell.ts";
import type { Workspace } from "./workspace.ts";

function searchable(content: Content | undefined): string {
  return textOf(content) ?? (content?.kind === "file" ? content.bytes.toString("latin1") : "");
}

const isCipher = (content: Content | undefined): boolean =>
  content?.kind === "file" && schemeOf(content.bytes) !== undefined;

/** The one gate to the repository. Plans work on plain text; here it is encrypted, or searched for what must not be stored. */
export async function guardRepository(workspace: Workspace, step: Step): Promise<Step> {
  const change = step.changes.find(({ area }) => area === "repository");
  if (!change) return step;
  const { after } = change;
  const setting = typeof step.memory === "object" ? step.memory.base.setting : undefined;
  const plain = change.before;
  if (plain?.sealed) change.before = plain.sealed;
  if (!after) return step;

  // A faulty header would hold the file back on every host.
  const header = after.content.kind === "file" && !setting?.attributes.raw ? headerOf(after.content.bytes) : undefined;
  if (header) clausesOf(header);

  const stored = plain?.sealed ?? plain ?? foundAt(change.path);
  // Even if its rule is gone, a file that is stored encrypted is never replaced by plain text.
  if (step.encrypt || setting?.attributes.encrypt || (isCipher(stored?.content) && !isCipher(after.content))) {
    const { rememberPair, sealed } = await import("./sealing.ts");
    change.after = { ...after, content: await sealed(workspace, after.content, stored?.content) };
    rememberPair(setting?.memo, change.after.content, after.content);
    if (stored && !isCipher(stored.content))
      step.warnings.push(new Problem("is encrypted from now on, but any earlier commit still holds its plain text"));
    return step;
  }

  if (workspace.options.allowSecret) return step;
  const [old, text] = [searchable(stored?.content), searchable(after.content)];
  const finding = newSecret(old, text, knownSecrets(workspace.places)) ?? newCredential(old, text);
  if (!finding) return step;
  const name = pathArgument(step.name);
  throw new Problem(`this looks like ${finding.what}, so nothing was recorded`, {
    file: step.shown,
    line: finding.line,
    hints: [`store the file encrypted: dotmgr -A --encrypt ${name}`, "or repeat the command with --allow-secret"],
  });
}
