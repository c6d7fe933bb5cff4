import { readRange } from "../disk/read.ts";
import { type Content, FOLDER, fileOf } from "../files/content.ts";
import { checksum } from "../text/checksum.ts";

/** `RUN:OFFSET:LENGTH:CHECKSUM` for bytes in a run's file, `link:TARGET`, `large:SHA256` or `folder`. */
export type Ref = string;

export class DamagedBlob extends Error {}

export function runOf(ref: Ref): number {
  return Number.parseInt(ref, 10);
}

/** The contents that state refers to. All that one run stores go into one file, so they cost one write and one sync. */
export class Blobs {
  private readonly known = new WeakMap<Content, Ref>();
  private pending: Buffer[] = [];
  private size = 0;

  constructor(private readonly folder: string) {}

  load(ref: Ref): Content {
    if (ref === "folder") return FOLDER;
    if (ref.startsWith("link:")) return { kind: "link", target: ref.slice("link:".length) };
    if (ref.startsWith("large:")) return { kind: "large", digest: ref.slice("large:".length), path: "" };
    const [run = -1, offset = -1, length = -1, sum] = ref.split(":").map(Number);
    const bytes = offset >= 0 && length >= 0 ? readRange(`${this.folder}/${run}`, offset, length) : undefined;
    if (!bytes || checksum(bytes) !== sum) throw new DamagedBlob(`${this.folder}/${run}`);
    const content = fileOf(bytes);
    this.known.set(content, ref);
    return content;
  }

  store(content: Content, run: number): Ref {
    if (content.kind === "folder") return "folder";
    if (content.kind === "link") return `link:${content.target}`;
    if (content.kind === "large") return `large:${content.digest}`;
    let ref = this.known.get(content);
    if (ref === undefined) {
      ref = `${run}:${this.size}:${content.bytes.length}:${checksum(content.bytes)}`;
      this.known.set(content, ref);
      this.pending.push(content.bytes);
      this.size += content.bytes.length;
    }
    return ref;
  }

  /** The bytes stored since the last call, in the order their refs assume. */
  takePending(): Buffer[] {
    const { pending } = this;
    this.pending = [];
    this.size = 0;
    return pending;
  }
}
