import { type Content, fileOf } from "../files/content.ts";
import { foldersAbove } from "../files/paths.ts";
import { Problem } from "../problem.ts";

export interface Entry {
  name: string;
  content: Content;
  executable: boolean;
}

export const MOST_BYTES = 256 * 1024 * 1024;
const MOST_ENTRIES = 50_000;
const LONGEST_PATH = 4096;

/** Collects an archive's entries, and refuses the whole archive at the first that is unsafe or too much. */
export class Unpacked {
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;
  private count = 0;
  /** Devices, pipes and the like. */
  readonly skipped: string[] = [];

  /** `strip` is the number of leading folders to drop, of which `.` is one, as in GNU tar. */
  constructor(private readonly strip: number) {}

  /** Called with what an entry's header declares, before its bytes are read. */
  admit(size: number, entries = 1): void {
    this.bytes += size;
    this.count += entries;
    if (this.bytes > MOST_BYTES) throw new Problem(`this archive unpacks to more than ${MOST_BYTES >> 20} MiB`);
    if (this.count > MOST_ENTRIES) throw new Problem(`this archive has more than ${MOST_ENTRIES} entries`);
  }

  /** Undefined for an entry that stripping leaves nothing of. */
  nameOf(path: string): string | undefined {
    if (path.length > LONGEST_PATH) throw new Problem(`an entry's path is longer than ${LONGEST_PATH} characters`);
    if (/^(\/|[a-z]:[\\/])|\0/i.test(path) || path.split(/[\\/]/).includes(".."))
      throw new Problem(`the entry ${path} would leave its folder`);
    const parts = path.split("/").filter((part) => part !== "");
    return (
      parts
        .slice(this.strip)
        .filter((part) => part !== ".")
        .join("/") || undefined
    );
  }

  addFile(path: string, bytes: Buffer, mode: number): void {
    this.add(path, fileOf(bytes), (mode & 0o100) !== 0);
  }

  addLink(path: string, target: string): void {
    const name = this.nameOf(path);
    if (target.length > LONGEST_PATH || target.includes("\0"))
      throw new Problem(`the link ${path} has no valid target`);
    if (name !== undefined && leavesFolder(name, target))
      throw new Problem(`the link ${path} would lead out of its folder, to ${target}`);
    this.add(path, { kind: "link", target }, false);
  }

  addHardLink(path: string, target: string): void {
    const original = this.entries.get(this.nameOf(target) ?? "");
    if (original?.content.kind !== "file") return void this.skipped.push(path);
    this.admit(original.content.bytes.length, 0);
    this.add(path, original.content, original.executable);
  }

  all(): Entry[] {
    for (const folder of foldersAbove(this.entries.keys()))
      if (this.entries.has(folder)) throw new Problem(`an entry lies inside ${folder}, which is a link or file`);
    return [...this.entries.values()];
  }

  private add(path: string, content: Content, executable: boolean): void {
    const name = this.nameOf(path);
    if (name !== undefined) this.entries.set(name, { name, content, executable });
  }
}

/** A `..` after a name is refused too: if that name is a link, the step up starts somewhere else. */
export function leavesFolder(name: string, target: string): boolean {
  const parts = target.split("/").filter((part) => part !== "" && part !== ".");
  const ups = parts.lastIndexOf("..") + 1;
  return (
    target === "" ||
    target.startsWith("/") ||
    ups >= name.split("/").length ||
    parts.slice(0, ups).some((part) => part !== "..")
  );
}
