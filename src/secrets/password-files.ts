import { lineAt } from "../text/lines.ts";

/** Each has the password as its first group, where a match has one. */
const SYNTAXES = {
  // Other pairs are matched too, so that a login named "password" is passed over; so are comments in prose.
  netrc:
    /^[ \t]*#(?![# \t]*(?:(?:machine|default|login)\b.*password|password[ \t]+\S+[ \t]*$)).*|\b(?:machine|login|user|account)[ \t]+\S+|\bpass(?:word|wd)\s+(?!(?:machine|default|login)\s|#)("[^"\n]*"|\S+)/gm,
  pgpass: /^(?:[^:\\\n]|\\.)+:(?:\d*|\*|\0):(?:(?:[^:\\\n]|\\.)*:){2}(.*)/gm,
  url: /:\/\/[^\s:/@]*:([^\s/]*)@/g,
  assignment:
    /(?:^|[\s{,:/])["']?[\w.-]{0,60}?(?:password|passwd|(?<![a-z])pass|remotepass|token|secret|secret_?(?:access_?)?key|api_?key|(?<![a-z])auth|AuthIdent|client-key-data)["']?[ \t]*[=:][ \t]*("[^"\n]*"|[^\s,]*)/gim,
  words: /^[ \t]*(?:password|pass)[ \t]+(.+)/gim,
  fetchmail: /^[^#\n]*?\bpass(?:word)?[ \t]+("[^"\n]*"|\S+)/gm,
  curl: /^[ \t]*(?:-u|(?:--)?(?:proxy-)?user)[ \t=:]+"?[^\s:]*:([^"\n]*)/gm,
  xml: /<(?:password|passphrase)>([^<]*)<|key="ClearTextPassword"\s+value="([^"]*)"/g,
  whole: /^([^#\s].*)/gm,
};

/** By the end of their path, the files that exist to hold passwords or often do. */
const FILES: [syntaxes: (keyof typeof SYNTAXES)[], names: string][] = [
  [["netrc"], ".netrc _netrc netrc .authinfo authinfo"],
  [["pgpass"], ".pgpass pgpass pgpass.conf"],
  [["url"], ".git-credentials git/credentials .gitconfig git/config pip.conf pip.ini .condarc uv.toml"],
  [
    ["assignment", "url"],
    ".my.cnf .pg_service.conf .pypirc pypoetry/auth.toml .npmrc npm/npmrc .yarnrc.yml .gem/credentials gem/credentials " +
      ".cargo/credentials .cargo/credentials.toml .composer/auth.json composer/auth.json .gradle/gradle.properties " +
      ".aws/credentials .aws/config .s3cfg .boto rclone.conf .rclone.conf .docker/config.json .dockercfg " +
      "containers/auth.json .kube/config gh/hosts.yml .config/hub .terraformrc credentials.tfrc.json .smbcredentials " +
      "application_default_credentials.json .wgetrc .offlineimaprc .muttrc muttrc .neomuttrc neomuttrc",
  ],
  [["words"], ".msmtprc msmtp/config .mbsyncrc isyncrc"],
  [["fetchmail"], ".fetchmailrc"],
  [["curl", "url"], ".curlrc curlrc"],
  [["xml"], ".m2/settings.xml NuGet.Config"],
  [["whole"], ".vault-token"],
];

/** A template's tag, which puts out nothing. */
const TAG = /[{[]%.*?%[}\]]/g;
/** A template's output, also between other delimiters, or what a program fills in. */
const EXPRESSION = /\{\{.*?\}\}|[[<(][^\w\s] .*? [^\w\s][\]>)]|\[\[.*?\]\]|\$\{.*?\}|\$\(.*?\)|`.*?`|%\(\w+\)s/g;
const NO_PASSWORD =
  /\0|^(?:\$[A-Z_][A-Z\d_]*|\$my_\w+|%\w+%|<.*>|[*x.]*|true|false|yes|no|null|none|[{[][}\]]?|__token__)$/;

function syntaxesOf(paths: readonly string[]): (keyof typeof SYNTAXES)[] {
  const endings = paths.flatMap((path) => [1, 2].map((count) => ` ${path.split("/").slice(-count).join("/")} `));
  return FILES.flatMap(([syntaxes, names]) =>
    endings.some((ending) => ` ${names} `.includes(ending)) ? syntaxes : [],
  );
}

export function isPasswordFile(paths: readonly string[]): boolean {
  return syntaxesOf(paths).length > 0;
}

/** The line of the first password, if one of `paths` is a file that programs read passwords from. */
export function passwordLine(text: string, paths: readonly string[]): number | undefined {
  const syntaxes = syntaxesOf(paths);
  if (syntaxes.length === 0) return undefined;
  const literal = text.replace(TAG, "").replace(EXPRESSION, "\0");
  for (const match of syntaxes.flatMap((kind) => [...literal.matchAll(SYNTAXES[kind])])) {
    const value = (match[1] ?? match[2] ?? "").trim().replace(/^(["'])(.*)\1$/, "$2");
    if (!NO_PASSWORD.test(value)) return lineAt(literal, match.index + match[0].length);
  }
  return undefined;
}
