import { gzipSync } from "node:zlib";
import { Header } from "tar";

/** A tar.gz with any entries, sound or not: a string is a file's text, an object is header fields. */
export function tarball(entries) {
  const blocks = Object.entries(entries).flatMap(([path, entry]) => {
    const body = Buffer.from(typeof entry === "string" ? entry : "");
    const header = Buffer.alloc(512);
    new Header({
      path,
      type: "File",
      mode: 0o644,
      size: body.length,
      mtime: new Date(0),
      ...(typeof entry === "string" ? {} : entry),
    }).encode(header);
    return [header, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export const link = (linkpath) => ({ type: "SymbolicLink", linkpath });

export const MAKERS = {
  tar: "tar cf a top",
  gzip: "tar czf a top",
  zstd: "tar c top | zstd > a",
  xz: "tar cJf a top",
  bzip2: "tar cjf a top",
  zip: "zip -qry a.zip top && mv a.zip a",
};
