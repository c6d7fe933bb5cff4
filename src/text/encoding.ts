import { isAscii, isUtf8 } from "node:buffer";
import { Problem } from "../problem.ts";
import { lineAt } from "./lines.ts";

/**
 * `latin1` stands for any legacy encoding: it maps each byte to one character and back. `mixed` is UTF-8 with stray
 * bytes, each of which stands in the text as a lone surrogate.
 */
type Charset = "utf8" | "mixed" | "latin1" | "utf16le" | "utf16be";

export interface Form {
  charset: Charset;
  bom: boolean;
}

export interface Decoded {
  text: string;
  form: Form;
}

const UTF8_BOM = "\xef\xbb\xbf";

const UTF8_SEQUENCE =
  /(?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})/;
const STRAY_BYTE = /[\udc80-\udcff]/gu;
const STRAY_OFFSET = 0xdc00;

function decodeMixed(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, "g"), (run) =>
      run.length > 1 ? Buffer.from(run, "latin1").toString() : String.fromCharCode(STRAY_OFFSET + run.charCodeAt(0)),
    );
}

function encodeMixed(text: string): Buffer {
  const bytesOf = (run: string): string => Buffer.from(run).toString("latin1");
  return Buffer.from(withStrayBytesGuessed(text.replace(/[^\0-\x7f\udc80-\udcff]/gu, bytesOf)), "latin1");
}

/** Reads the stray bytes of a `mixed` text as Latin-1. */
export function withStrayBytesGuessed(text: string): string {
  return text.replace(STRAY_BYTE, (stray) => String.fromCharCode(stray.charCodeAt(0) - STRAY_OFFSET));
}

function charsetOf(bytes: Buffer): Charset | undefined {
  const [a, b] = [bytes[0], bytes[1]];
  if (bytes.length % 2 === 0) {
    if (a === 0xff && b === 0xfe) return "utf16le";
    if (a === 0xfe && b === 0xff) return "utf16be";
    if (a && b === 0 && bytes.includes("\n\0")) return "utf16le";
    if (a === 0 && b && bytes.includes("\0\n")) return "utf16be";
  }
  if (bytes.includes(0)) return undefined;
  if (isUtf8(bytes)) return "utf8";
  return UTF8_SEQUENCE.test(bytes.toString("latin1")) ? "mixed" : "latin1";
}

export function formOf(bytes: Buffer): Form {
  const charset = charsetOf(bytes) ?? "utf8";
  return { charset, bom: /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(bytes.toString("latin1", 0, 3)) };
}

function textIn(bytes: Buffer, charset: Charset): string {
  if (charset === "mixed") return decodeMixed(bytes);
  return charset === "utf16be" ? Buffer.from(bytes).swap16().toString("utf16le") : bytes.toString(charset);
}

/** Text that `encode` turns back into the same bytes, or undefined for a binary file. */
export function decode(bytes: Buffer, charset: Charset | undefined = charsetOf(bytes)): Decoded | undefined {
  if (charset === undefined) return undefined;
  const all = textIn(bytes, charset);
  if (charset.startsWith("utf16") && all.includes("\0")) return undefined;
  const mark = charset === "latin1" ? UTF8_BOM : "\ufeff";
  const bom = all.startsWith(mark);
  return { text: bom ? all.slice(mark.length) : all, form: { charset, bom } };
}

/** Decodes versions of one file so that equal bytes are equal text, even if only some are valid UTF-8. */
export function decodeAlike<T extends Buffer[]>(...versions: T): { [K in keyof T]: Decoded } | undefined {
  const charsets = versions.map(charsetOf);
  if (charsets.includes(undefined)) return undefined;
  const hasUtf8 = (bytes: Buffer, at: number): boolean =>
    charsets[at] === "mixed" || (charsets[at] === "utf8" && !isAscii(bytes));
  const hasLegacy = charsets.includes("latin1") || charsets.includes("mixed");
  const common = hasLegacy && versions.some(hasUtf8) ? "mixed" : "latin1";
  const decoded = versions.map((bytes, at) =>
    decode(bytes, hasLegacy && !charsets[at]?.startsWith("utf16") ? common : charsets[at]),
  );
  return decoded.includes(undefined) ? undefined : (decoded as { [K in keyof T]: Decoded });
}

export function encode(text: string, { charset, bom }: Form): Buffer {
  if (charset === "latin1") {
    if (/[\u0100-\uffff]/.test(text)) throw new Problem("the text does not fit this file's legacy encoding");
    return Buffer.from(bom ? UTF8_BOM + text : text, "latin1");
  }
  const all = bom ? `\ufeff${text}` : text;
  if (charset === "mixed") return encodeMixed(all);
  return charset === "utf16be" ? Buffer.from(all, "utf16le").swap16() : Buffer.from(all, charset);
}

/** The text of a configuration file, however it was saved. */
export function configText(bytes: Buffer): string {
  const decoded = decode(bytes);
  if (!decoded) throw new Problem("this is not a text file");
  return decoded.form.charset === "mixed" ? withStrayBytesGuessed(decoded.text) : decoded.text;
}

/** The first line, comments apart, in which `configText` has to guess a letter. */
export function guessedLine(bytes: Buffer): number | undefined {
  const charset = charsetOf(bytes);
  if (charset !== "latin1" && charset !== "mixed") return undefined;
  const text = decodeMixed(bytes).replace(/^\ufeff/, "");
  const line = /^(?![ \t]*#).*[\udc80-\udcff]/mu.exec(text);
  return line ? lineAt(text, line.index) : undefined;
}

/** The form for a value of the `encoding` attribute. */
export function namedForm(name: string): Form {
  return { charset: name.replace(/-bom$|-/g, "") as Charset, bom: name.endsWith("-bom") };
}
