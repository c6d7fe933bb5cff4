import { leading } from "../text/sorted.ts";

export type Span = [from: number, to: number];

/** A text with some of its escapes or encodings undone. Decoded bytes stand as Latin-1 characters. */
export interface Reading {
  text: string;
  /** Where a stretch of it is written in the original. */
  origin(span: Span): Span;
}

type Escape = [pattern: RegExp, meaning: (written: string) => string];

const CONTROLS: Record<string, string> = { a: "\x07", b: "\b", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const ENTITIES =
  "amp& lt< gt> quot\" apos' sol/ bsol\\ num# dollar$ percnt% plus+ equals= commat@ excl! quest? colon: semi; comma, " +
  "period. ast* lpar( rpar) lsqb[ rsqb] lcub{ rcub} lowbar_ grave` Hat^ vert| nbsp\xa0 sect§ pound£ euro€ szligß " +
  "aumlä oumlö uumlü AumlÄ OumlÖ UumlÜ eacuteé egraveè agraveà ccedilç ntildeñ";

function character(digits: string, radix: number): string {
  const code = Number.parseInt(digits, radix);
  return code <= 0x10ffff ? String.fromCodePoint(code) : "";
}

function backslashed(written: string): string {
  const rest = written.slice(1);
  if (/^[0-7]/.test(rest)) return character(rest, 8);
  if (rest.endsWith("\n")) return "";
  return rest.length > 1 ? character(rest.replace(/[xuU{}]/g, ""), 16) : (CONTROLS[rest] ?? rest);
}

function entity(written: string): string {
  const name = written.slice(1, -1);
  if (/^#x/i.test(name)) return character(name.slice(2), 16);
  if (name.startsWith("#")) return character(name.slice(1), 10);
  const known = ENTITIES.split(" ").find((entry) => entry.slice(0, -1) === name);
  return known?.at(-1) ?? written;
}

const ESCAPES: Escape[] = [
  // JSON, C, TOML, YAML, Java's properties and the shell's $'…'.
  [/\\(?:u\{[\da-fA-F]+\}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|x[\da-fA-F]{2}|[0-7]{1,3}|\r?\n|.)/g, backslashed],
  // Double quotes of the shell and of PowerShell, in which any other backslash stands for itself.
  [/\\[\\`$"]|`[`$"]/g, (written) => written.slice(1)],
  [/%[\da-f]{2}/gi, (written) => character(written.slice(1), 16)],
  [/&(?:#\d+|#x[\da-f]+|[a-z]{2,6});/gi, entity],
];

/** Each with what may stand between its digits, and the bits in a digit. */
const ENCODINGS: [name: "base64" | "hex", filler: RegExp, bits: number, alignments: number][] = [
  ["base64", /[^\w+/-]+/g, 6, 4],
  ["hex", /0x|[^\da-f]+/gi, 4, 2],
];

/** A stretch of printable UTF-8, too long to be chance. */
const TEXT = /(?:[ -~]|[\xc2-\xf4][\x80-\xbf]{1,3}){14,4096}/g;

const DEEPEST = { escapes: 3, encodings: 2 };

/** One escape: where it is written, and where its meaning stands in the reading. */
interface Mark {
  written: Span;
  read: Span;
}

function marksIn(text: string, pattern: RegExp, meaning: Escape[1] | ""): Mark[] {
  let shift = 0;
  return Array.from(text.matchAll(pattern), ({ 0: written, index }): Mark => {
    const [start, length] = [index - shift, meaning ? meaning(written).length : 0];
    shift += written.length - length;
    return { written: [index, index + written.length], read: [start, start + length] };
  });
}

/** Where the character at an offset of a reading is written. */
function writtenAt(marks: readonly Mark[], at: number): Span {
  const passed = leading(marks, (mark) => mark.read[0] <= at);
  const { written, read } = marks[passed - 1] ?? { written: [0, 0], read: [0, 0] };
  const start = at - read[1] + written[1];
  return at < read[1] ? written : [start, start + 1];
}

function rewritten(outer: Reading, pattern: RegExp, meaning: Escape[1] | ""): Reading {
  let marks: Mark[] | undefined;
  return {
    text: meaning ? outer.text.replace(pattern, meaning) : outer.text.replace(pattern, ""),
    origin([from, to]) {
      marks ??= marksIn(outer.text, pattern, meaning);
      return outer.origin([writtenAt(marks, from)[0], writtenAt(marks, to - 1)[1]]);
    },
  };
}

/** Escapes nest in any order, and a secret may itself look like one, so each is undone by itself. */
function unescaped(start: Reading): Reading[] {
  const all = [start];
  for (let depth = 0, done = 0; depth < DEEPEST.escapes; depth++) {
    const latest = all.slice(done);
    done = all.length;
    for (const reading of latest.flatMap((outer) => ESCAPES.map((each) => rewritten(outer, ...each))))
      if (!all.some(({ text }) => text === reading.text)) all.push(reading);
  }
  return all;
}

/** The digits next to an encoded secret hold some of its bits, so the whole word counts. */
function wholeWord(text: string, [from, to]: Span): Span {
  let [start, end] = [from, to];
  while (/[\w+/-]/.test(text.charAt(start - 1))) start--;
  while (/[\w+/=-]/.test(text.charAt(end))) end++;
  return [start, end];
}

/** All digits are decoded as one stream, once for each alignment. That needs no guess at where a value starts or wraps. */
function decoded(outer: Reading): Reading[] {
  const words: Reading = { text: outer.text, origin: (span) => outer.origin(wholeWord(outer.text, span)) };
  return ENCODINGS.flatMap(([name, filler, bits, alignments]) => {
    const digits = rewritten(words, filler, "");
    return Array.from({ length: alignments }, (_, skipped): Reading => {
      const digit = (byte: number): number => skipped + (byte * 8) / bits;
      return {
        text: Buffer.from(digits.text.slice(skipped), name).toString("latin1"),
        origin: ([from, to]) => digits.origin([Math.floor(digit(from)), Math.ceil(digit(to))]),
      };
    });
  });
}

function* readingsFrom(start: Reading, depth: number): Generator<Reading> {
  const plain = unescaped(start);
  yield* plain;
  if (depth === DEEPEST.encodings) return;
  const plainest = plain.reduce((best, each) => (each.text.length < best.text.length ? each : best));
  for (const bytes of [...new Set([start, plainest])].flatMap(decoded)) {
    yield bytes;
    // Most of it is noise; only what came out as text can hold a further layer.
    for (const { 0: text, index } of bytes.text.matchAll(TEXT))
      yield* readingsFrom({ text, origin: ([from, to]) => bytes.origin([index + from, index + to]) }, depth + 1);
  }
}

/** The text itself, and what a program might read out of it. */
export function readingsOf(text: string): Iterable<Reading> {
  return readingsFrom({ text, origin: (span) => span }, 0);
}
