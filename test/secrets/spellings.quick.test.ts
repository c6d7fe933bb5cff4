import fc from "fast-check";
import { expect, test } from "vitest";
import { occurrences, redacted } from "../../src/secrets/known.ts";
import { newSecret } from "../../src/secrets/scan.ts";
import { runs } from "../support/arbitraries.ts";
import { base64 } from "../support/vaults.ts";

const SECRET = "hun/ter2&x 'q\"$ü%41\\n";
const code = (letter, radix = 16, width = 2) => letter.charCodeAt(0).toString(radix).padStart(width, "0");

const ESCAPES = {
  JSON: (text) => JSON.stringify(text).slice(1, -1),
  "PHP's JSON": (text) => ESCAPES.JSON(text).replaceAll("/", "\\/"),
  "Go's JSON": (text) => ESCAPES.JSON(text).replace(/[&<>ü]/g, (c) => `\\u${code(c, 16, 4)}`),
  URL: encodeURIComponent,
  form: (text) => new URLSearchParams({ a: text }).toString().slice(2),
  XML: (text) => text.replaceAll("&", "&amp;").replaceAll('"', "&quot;").replaceAll("'", "&apos;"),
  HTML: (text) => text.replace(/\W/g, (c) => `&#${code(c, 10)};`),
  "a shell word": (text) => text.replace(/[^\wü]/g, "\\$&"),
  "double quotes": (text) => text.replace(/["$`]/g, "\\$&"),
  "octal bytes": (text) => [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join(""),
  "hex bytes": (text) => Buffer.from(text).toString("hex").replace(/../g, "\\x$&"),
};
const QUOTES = {
  "single quotes": (text) => text.replaceAll("'", "'\\''"),
  "Python's shlex": (text) => text.replaceAll("'", `'"'"'`),
  YAML: (text) => text.replaceAll("'", "''"),
  CSV: (text) => text.replaceAll('"', '""'),
};
const ENCODINGS = {
  base64,
  "an auth header": (text) => base64(`me:${text}`),
  "base64 after one byte": (text) => base64(`x${text}y`),
  "base64 after two bytes": (text) => base64(`xy${text}`),
  base64url: (text) => Buffer.from(`???${text}`).toString("base64url"),
  "wrapped base64": (text) => base64(text).replace(/.{10}(?=[^=])/g, "$&\n  "),
  "base64 twice": (text) => base64(`{"auth":"${base64(`me:${text}`)}"}`),
  "base64 of UTF-16": (text) => Buffer.from(text, "utf16le").toString("base64"),
  hex: (text) => Buffer.from(text).toString("hex").toUpperCase(),
  "the registry's hex": (text) => Buffer.from(text, "utf16le").toString("hex").match(/../g).join(","),
};

test.each(Object.entries({ ...ESCAPES, ...QUOTES, ...ENCODINGS }))("a secret is redacted in %s", (_, write) => {
  expect(redacted(`a\\tb = (${write(SECRET)}) %20\n`, [SECRET])).toBe("a\\tb = (<redacted>) %20\n");
});

test("and in one of them inside another", () => {
  const pairs = [
    [{ ...ESCAPES, ...QUOTES }, ESCAPES],
    [ESCAPES, { base64, hex: ENCODINGS.hex }],
    [ENCODINGS, { URL: ESCAPES.URL, JSON: ESCAPES["PHP's JSON"], HTML: ESCAPES.HTML }],
  ].flatMap(([inner, outer]) => Object.entries(inner).flatMap((a) => Object.entries(outer).map((b) => [a, b])));
  const missed = pairs.filter(([[, a], [, b]]) => occurrences(b(a(SECRET)), [SECRET])[0].length !== 1);
  expect(missed.map(([[a], [b]]) => `${a} in ${b}`)).toEqual([]);
});

test("any secret is found in any one of them, and other text is left alone", () => {
  const writers = fc.constantFrom(...Object.values({ ...ESCAPES, ...QUOTES, ...ENCODINGS }));
  const secrets = fc.stringMatching(/^k[!-~]{9,20}z$/).filter((secret) => !/\\[\\`$"]/.test(secret));
  fc.assert(
    fc.property(secrets, writers, (secret, write) => {
      const other = write(`${secret.slice(0, 5)}#other#${secret.slice(5)}`);
      expect([redacted(other, [secret]), redacted(`(${write(secret)})`, [secret])]).toEqual([other, "(<redacted>)"]);
    }),
    runs(300),
  );
});

test("an edit that only completes a secret is seen, deep in a long file", () => {
  const within = (text) => `${"line\n".repeat(5000)}${text}\n${"line\n".repeat(5000)}`;
  const [half, whole] = [within("hun%2Ft2"), within("hun%2Fter2")];
  expect([half, whole].map((before) => newSecret(before, whole, ["hun/ter2"])?.line)).toEqual([5001, undefined]);
});
