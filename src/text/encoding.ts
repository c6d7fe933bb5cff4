import { isUtf8 } from "node:buffer";
import { Problem } from "../problem.ts";

/** `latin1` stands for any legacy encoding: it maps each byte to one character and back. */
export type Charset = "utf8" | "latin1" | "utf16le" | "utf16be";

export interface Form {
  charset: Charset;
  bom: boolean;
}

export interface Decoded {
  text: string;
  form: Form;
}

const UTF8_BOM = "\xef\xbb\xbf";

function charsetOf(bytes: Buffer): Charset | undefined {
  const [a, b] = [bytes[0], bytes[1]];
  if (bytes.length % 2 === 0) {
    if (a === 0xff && b === 0xfe) return "utf16le";
    if (a === 0xfe && b === 0xff) return "utf16be";
    if (a && b === 0 && bytes.includes("\n\0")) return "utf16le";
    if (a === 0 && b && bytes.includes("\0\n")) return "utf16be";
  }
  if (bytes.includes(0)) return undefined;
  return isUtf8(bytes) ? "utf8" : "latin1";
}

/** Text that `encode` turns back into the same bytes, or undefined for a binary file. */
export function decode(bytes: Buffer, charset: Charset | undefined = charsetOf(bytes)): Decoded | undefined {
  if (charset === undefined) return undefined;
  const all = charset === "utf16be" ? Buffer.from(bytes).swap16().toString("utf16le") : bytes.toString(charset);
  if (charset.startsWith("utf16") && all.includes("\0")) return undefined;
  const mark = charset === "latin1" ? UTF8_BOM : "\ufeff";
  const bom = all.startsWith(mark);
  return { text: bom ? all.slice(mark.length) : all, form: { charset, bom } };
}

/** Decodes versions of one file so that equal bytes are equal text, even if only some are valid UTF-8. */
export function decodeAlike<T extends Buffer[]>(...versions: T): { [K in keyof T]: Decoded } | undefined {
  const charsets = versions.map(charsetOf);
  if (charsets.includes(undefined)) return undefined;
  const legacy = charsets.includes("latin1");
  const decoded = versions.map((bytes, at) =>
    decode(bytes, legacy && charsets[at] === "utf8" ? "latin1" : charsets[at]),
  );
  return decoded.includes(undefined) ? undefined : (decoded as { [K in keyof T]: Decoded });
}

export function encode(text: string, { charset, bom }: Form): Buffer {
  if (charset === "latin1") {
    if (/[\u0100-\uffff]/.test(text)) throw new Problem("the text does not fit this file's legacy encoding");
    return Buffer.from(bom ? UTF8_BOM + text : text, "latin1");
  }
  const all = bom ? `\ufeff${text}` : text;
  return charset === "utf16be" ? Buffer.from(all, "utf16le").swap16() : Buffer.from(all, charset);
}

/** The text of a configuration file, however it was saved. */
export function configText(bytes: Buffer): string {
  const decoded = decode(bytes);
  if (!decoded) throw new Problem("this is not a text file");
  return decoded.text;
}

/** The form for a value of the `encoding` attribute. */
export function namedForm(name: string): Form {
  return { charset: name.replace(/-bom$|-/g, "") as Charset, bom: name.endsWith("-bom") };
}
