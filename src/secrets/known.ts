import { readingsOf, type Span } from "./readings.ts";

/** Ways to quote one character that can't be told from ordinary text, and so can't be undone by a reading. */
const QUOTINGS: [plain: string, quoted: string][] = [
  ["'", "''"],
  ["'", "'\\''"],
  ["'", `'"'"'`],
  ['"', '""'],
  ["$", "$$"],
  ["%", "%%"],
  ["#", "##"],
];

function spellingsOf(secret: string): string[] {
  const quoted = [secret, ...QUOTINGS.map(([plain, written]) => secret.split(plain).join(written))]
    // As a web form writes spaces.
    .flatMap((text) => [text, text.replaceAll(" ", "+")]);
  const wide = (): Buffer => Buffer.from(secret, "utf16le");
  const bytes = [...[...new Set(quoted)].map((text) => Buffer.from(text)), wide(), wide().swap16()];
  return [...new Set([...quoted, ...bytes.map((each) => each.toString("latin1"))])];
}

function joined(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const [from, to] of spans.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && from < last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}

/** For each of the secrets, where the text holds it, however it is written. */
export function occurrences(text: string, secrets: readonly string[]): Span[][] {
  const searches = secrets.map((secret) => ({ spellings: spellingsOf(secret), spans: [] as Span[] }));
  for (const { text: read, origin } of secrets.length > 0 ? readingsOf(text) : []) {
    for (const { spellings, spans } of searches) {
      for (const spelling of spellings)
        for (let at = read.indexOf(spelling); at >= 0; at = read.indexOf(spelling, at + spelling.length))
          spans.push(origin([at, at + spelling.length]));
    }
  }
  return searches.map(({ spans }) => joined(spans));
}

export function redacted(text: string, secrets: readonly string[]): string {
  let [result, done] = ["", 0];
  for (const [from, to] of joined(occurrences(text, secrets).flat())) {
    result += `${text.slice(done, from)}<redacted>`;
    done = to;
  }
  return result + text.slice(done);
}
