import type { HeaderData } from "tar";
import { eachChunk, statOf } from "../disk/read.ts";
import type { Content, Written } from "../files/content.ts";
import { tar } from "../libraries.ts";

const BLOCK = 512;
/** Fixed, so that equal files make equal bytes; and not 1970, about which GNU tar warns. */
const MTIME = new Date("2000-01-01T00:00:00Z");

/** Hands `write` a tar of the files, in name order, with no owner and one time. */
export function writeTar(files: ReadonlyMap<string, Written>, write: (bytes: Buffer) => void): void {
  for (const name of [...files.keys()].sort()) {
    const { content, mode } = files.get(name) as Written;
    const size = sizeOf(content);
    const type = TYPES[content.kind];
    const names = {
      path: type === "Directory" ? `${name}/` : name,
      ...(content.kind === "link" && { linkpath: content.target }),
    };
    const data: HeaderData = { ...names, type, size, mode, uid: 0, gid: 0, mtime: MTIME };
    const block = Buffer.alloc(BLOCK);
    if (new (tar().Header)(data).encode(block)) write(new (tar().Pax)({ ...names, size, mtime: MTIME }).encode());
    write(block);
    if (content.kind === "file") write(content.bytes);
    else if (content.kind === "large") eachChunk(content.path, write);
    write(Buffer.alloc(-size & (BLOCK - 1)));
  }
  write(Buffer.alloc(2 * BLOCK));
}

const TYPES = { link: "SymbolicLink", folder: "Directory", file: "File", large: "File" } as const;

function sizeOf(content: Content): number {
  if (content.kind === "large") return statOf(content.path)?.size ?? 0;
  return content.kind === "file" ? content.bytes.length : 0;
}
