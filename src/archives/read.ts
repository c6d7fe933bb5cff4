import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { Parser, type ReadEntry } from "tar";
import { getFileNameLowLevel, open, type Entry as ZipEntry, type ZipFile } from "yauzl";
import { readRange } from "../disk/read.ts";
import { errorCode, messageOf, Problem } from "../problem.ts";
import { Unpacked } from "./entries.ts";

/** Reads a tar, tar.gz or zip file, told apart by its first bytes. */
export async function readArchive(path: string, strip: number): Promise<Unpacked> {
  const unpacked = new Unpacked(strip);
  try {
    await (readRange(path, 0, 2)?.toString("latin1") === "PK" ? readZip : readTar)(path, unpacked);
  } catch (cause) {
    if (cause instanceof Problem || /^E[A-Z]+$/.test(errorCode(cause) ?? "")) throw cause;
    throw new Problem(`this is no sound tar, tar.gz or zip archive: ${messageOf(cause)}`, { cause });
  }
  unpacked.all();
  return unpacked;
}

function readTar(path: string, unpacked: Unpacked): Promise<void> {
  const input = createReadStream(path, { highWaterMark: 16 * 1024 });
  return new Promise<void>((done, fail) => {
    const take = (entry: ReadEntry): void => {
      unpacked.admit(entry.size);
      unpacked.nameOf(entry.path);
      if (entry.type === "SymbolicLink") unpacked.addLink(entry.path, entry.linkpath ?? "");
      else if (entry.type === "Link") unpacked.addHardLink(entry.path, entry.linkpath ?? "");
      else if (["File", "OldFile", "ContiguousFile"].includes(entry.type)) {
        const chunks: Buffer[] = [];
        entry
          .on("data", (chunk) => chunks.push(chunk))
          .on("end", () => unpacked.addFile(entry.path, Buffer.concat(chunks), entry.mode ?? 0));
      } else if (entry.type !== "Directory") unpacked.skipped.push(entry.path);
      entry.resume();
    };
    const parser: Parser = new Parser({
      strict: true,
      onReadEntry(entry) {
        try {
          take(entry);
        } catch (error) {
          fail(error);
          parser.abort(error as Error);
        }
      },
    });
    parser.on("error", fail).on("end", done);
    input.on("error", fail).pipe(parser);
  }).finally(() => input.destroy());
}

const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const UTF8_NAME = 0x800;

/** Info-ZIP and macOS write UTF-8 names without the flag that says so. */
function zipName({ fileName, fileNameRaw, extraFields }: ZipEntry): string {
  return isUtf8(fileNameRaw) ? getFileNameLowLevel(UTF8_NAME, fileNameRaw, extraFields, false) : fileName;
}

async function readZip(path: string, unpacked: Unpacked): Promise<void> {
  const zip = await new Promise<ZipFile>((done, fail) =>
    open(path, { lazyEntries: true, autoClose: false }, (error, file) => (error ? fail(error) : done(file))),
  );
  try {
    unpacked.admit(0, zip.entryCount);
    const entries: ZipEntry[] = [];
    await new Promise<void>((done, fail) => {
      zip.on("error", fail).on("end", done);
      zip.on("entry", (entry: ZipEntry) => {
        entries.push(entry);
        zip.readEntry();
      });
      zip.readEntry();
    });
    // yauzl holds each entry to the size that it declares.
    for (const { uncompressedSize } of entries) unpacked.admit(uncompressedSize, 0);
    for (const entry of entries.filter(({ fileName }) => !fileName.endsWith("/"))) {
      const bytes = await new Promise<Buffer>((done, fail) =>
        zip.openReadStream(entry, (error, stream) => (error ? fail(error) : done(buffer(stream)))),
      );
      const mode = entry.externalFileAttributes >>> 16;
      if ((mode & FILE_TYPE) === SYMBOLIC_LINK) unpacked.addLink(zipName(entry), bytes.toString());
      else unpacked.addFile(zipName(entry), bytes, mode);
    }
  } finally {
    zip.close();
  }
}
