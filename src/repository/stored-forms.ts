import { isUtf8 } from "node:buffer";
import { readRange } from "../disk/read.ts";
import { type Content, type Found, isCipher, textOf } from "../files/content.ts";
import type { Setting } from "../layers/layer.ts";
import { Problem, Skipped } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";

const START_LENGTH = 8000;

/** What git leaves in the work tree when the filter that would give the real file is not set up. */
const UNFILTERED: { start: RegExp; what: string; hints: string[] }[] = [
  {
    start: /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(.*\n)*?oid sha256:/,
    what: "a git-lfs pointer",
    hints: ["install git-lfs, then: dotmgr -V lfs install --local", "and fetch the files: dotmgr -V lfs pull"],
  },
  {
    start: /^\0GITCRYPT\0/,
    what: "git-crypt's ciphertext",
    hints: ["install git-crypt, then: dotmgr -V crypt unlock KEYFILE"],
  },
  {
    start: /^\/annex\/objects\/\w+-/,
    what: "a git-annex pointer",
    hints: ["fetch the files: dotmgr -V annex get"],
  },
];

function startOf(content: Content, length: number): Buffer {
  if (content.kind === "file") return content.bytes.subarray(0, length);
  return (content.kind === "large" && readRange(content.path, 0, length)) || Buffer.alloc(0);
}

export function requireCheckedOut(content: Content, Kind: typeof Problem = Skipped): void {
  const first = content.kind === "file" ? content.bytes[0] : 0;
  // Most files end here: the three forms start with "v", NUL and "/".
  if (first !== 0x76 && first !== 0 && first !== 0x2f) return;
  const start = startOf(content, 512).toString("latin1");
  const form = UNFILTERED.find((each) => each.start.test(start));
  if (form) throw new Kind(`skipped, because the repository holds only ${form.what} for it`, { hints: form.hints });
}

/** For ciphertext that a block of files.conf has some hosts encrypt. */
export function requireActiveEncryptRule({ attributes: { encrypt, ignore } }: Setting): void {
  if (encrypt || ignore) return;
  throw new Skipped("skipped, because it is encrypted, and its encrypt rule is in a block that is inactive here", {
    hints: ["in files.conf, move that rule out of its block, or give the file an ignore rule for the other hosts"],
  });
}

/** Ciphertext is a dotfile like any other, as in a password store, unless it stands for plain text. `replaced` is what home has. */
export function requireEncryptRule(
  name: string,
  generic: Found,
  { attributes }: Setting,
  replaced: Content | undefined,
  force: boolean,
): void {
  const { encrypt, raw, ignore } = attributes;
  if (encrypt || raw || ignore || force || !replaced || !isCipher(generic.content) || isCipher(replaced)) return;
  throw new Problem("is stored encrypted, but files.conf has no encrypt rule for it, so it was left as it is", {
    hints: [
      `restore the rule: dotmgr chattr encrypt ${pathArgument(name)}`,
      `or deploy the ciphertext itself: dotmgr -Sl --force ${pathArgument(name)}`,
    ],
  });
}

/** Binary files pass, since a rule for a folder of templates also covers its pictures. */
export function requireRenderable(name: string, { content }: Found, { attributes }: Setting): void {
  if (!attributes.template || attributes.raw) return;
  const hints = [`or, if it is no template: dotmgr chattr -template ${pathArgument(name)}`];
  const start = startOf(content, START_LENGTH);
  if (content.kind === "large" && (!start.includes(0) || /^(\xff\xfe|\xfe\xff)/.test(start.toString("latin1"))))
    throw new Problem("a template can't be larger than 16 MiB, so it was skipped", {
      hints: ["make it smaller", ...hints],
    });
  const [opening = "{{"] = attributes.delimiters ?? [];
  if (
    content.kind === "file" &&
    textOf(content) === undefined &&
    isUtf8(content.bytes) &&
    content.bytes.includes(opening)
  )
    throw new Problem("a template can't hold a NUL byte, so it was skipped", { hints: ["remove that byte", ...hints] });
}
