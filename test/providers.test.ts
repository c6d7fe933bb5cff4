import { expect, test } from "vitest";
import { PROVIDERS } from "../src/secrets/providers.ts";
import { FILES, fresh, LOCAL } from "./support/fleet.ts";
import { GPG_USER, gpgKey } from "./support/gpg.ts";
import { testWith } from "./support/programs.ts";

/** A host whose `program` is a script that behaves as its vendor describes. */
function withProgram(program?, script?) {
  const host = fresh({ [FILES]: "/t template\n" });
  host.run("trust");
  host.env.PATH = `${host.path("bin")}:${host.env.PATH}`;
  if (program) host.write(`bin/${program}`, `#!/bin/sh\n${script}\n`, 0o755);
  return host;
}

const field = (expression, name) => `{% assign e = ${expression} %}{{ e.${name} }}`;

testWith("pass", "gpg")("pass: a folder or an empty line is no password", () => {
  const host = withProgram();
  gpgKey(host);
  host.exec("pass", ["init", GPG_USER]);
  for (const [name, input] of Object.entries({ "mail/work": "x\n", admin: "admin\n", note: "\nlogin: me\n" }))
    host.exec("pass", ["insert", "--multiline", name], { input });
  host.exec("mkdir", [".password-store/empty"]);
  for (const LANG of ["C", "C.UTF-8"]) {
    host.env.LANG = LANG;
    for (const expression of ['"mail" | pass', '"mail/" | pass_raw', '"mail" | pass_json', '"empty" | pass'])
      expect(host.fails("render", `{{ ${expression} }}`)).toContain("is a folder");
  }
  expect(host.fails("render", '{{ "note" | pass }}')).toContain("empty answer");
  expect(host.run("render", `{{ "admin" | pass }} ${field('"note" | pass_json', "login")}`).stdout).toMatch(
    /^admin me/,
  );
});

test("gopass.pw's gopass, with safecontent", () => {
  const host = withProgram(
    "gopass",
    `case "$*" in
      *" mail") printf 'mail/\\n└── work\\n\\n' ;;
      *--password*) printf hunter2 ;;
      *--unsafe*--noparsing*) printf 'hunter2\\npin: 0123\\n' ;;
      *) printf 'pin: 83\\n' ;;
    esac`,
  );
  const template = `{{ "a" | gopass }} ${field('"a" | gopass_json', "pin")} {{ "a" | gopass_raw }}`;
  expect(host.run("render", template).stdout.trimEnd()).toBe("hunter2 0123 hunter2\npin: 0123");
  expect(host.fails("render", '{{ "mail" | gopass }}')).toContain("is a folder");
});

testWith("keepassxc-cli")("KeePassXC: notes of several lines, even such as look like fields", () => {
  const host = withProgram();
  host.exec("keepassxc-cli", ["db-create", "--set-key-file", "key", "--decryption-time", "100", "db.kdbx"]);
  const add = ["add", "--key-file", "key", "--no-password", "--notes", "one\\nPassword: old\\n\\nUuid: x"];
  host.exec("keepassxc-cli", [...add, "--password-prompt", "db.kdbx", "mail"], { input: " hunter2\n" });
  host.write(LOCAL, "[keepassxc]\ndatabase = db.kdbx\nkeyfile = key\npassword = false\n");
  const template = `${field('"mail" | keepassxc_json', "Notes")}|{{ e.Password }}|{{ "mail" | keepassxc: "Notes" }}|`;
  const notes = "one\nPassword: old\n\nUuid: x";
  expect(host.run("render", template).stdout.trimEnd()).toBe(`${notes}| hunter2|${notes}|`);
});

test.each([
  ['"a" | lastpass', "lpass", "printf 'Multiple matches found.\\na [id: 1]\\na [id: 2]\\n'", "several entries"],
  ['"a" | lastpass_json', "lpass", "echo '[{}, {}]'", "several entries"],
  ['"a" | lastpass', "lpass", "echo", "empty answer"],
  ['"a" | bitwarden', "bw", "true", "empty answer"],
  ['"a" | bitwarden', "bw", '[ -z "$BW_NOINTERACTION" ] || { echo "Vault is locked." >&2; exit 1; }', "is locked"],
  ['"op://a/b/c" | onepassword', "op", "echo", "empty answer"],
  ['"a" | vault', "vault", "printf 'map[a:b]'", "is a table"],
  ['"a" | vault_json', "vault", `echo '{"data": {"data": null, "metadata": {"destroyed": true}}}'`, "deleted"],
  ['"a" | pass', "pass", "printf 'caf\\351'", "not UTF-8"],
])("%s fails though %s exits 0: %s", (expression, program, script, message) => {
  expect(withProgram(program, script).fails("render", `{{ ${expression} }}`)).toContain(message);
});

test.each([
  ["vault", "vault", "VAULT_FORMAT"],
  ["bitwarden", "bw", "BW_RESPONSE"],
])("%s gives the bare value, with its last newline, whatever the environment asks for", (filter, program, variable) => {
  const host = withProgram(program, `[ -n "$${variable}" ] && echo '"wrapped"' || printf 'one\\ntwo\\n'`);
  host.env[variable] = "json";
  expect(host.run("render", `{{ "a" | ${filter} }}|`).stdout.trimEnd()).toBe("one\ntwo\n|");
});

test.each([
  ["hunter2", "", "hunter2"],
  ["go-keyring-base64:aMO8bnRlcjI=", "", "hünter2"],
  ["go-keyring-encoded:68c3bc6e74657232", "", "hünter2"],
  ["68c3bc6e74657232", 'password: 0x68C3BC6E74657232  "h\\303\\274nter2"\n', "hünter2"],
  ["31323334", 'password: "31323334"\n', "31323334"],
])("macOS's keychain: %s", (printed, stderr, value) => {
  const { platform } = process;
  Object.defineProperty(process, "platform", { value: "darwin" });
  try {
    const vault = { settings: {}, output: () => `${printed}\n`, probe: () => ({ ok: true, stderr }) };
    expect(PROVIDERS.keyring(["service", "me"], vault)).toBe(value);
  } finally {
    Object.defineProperty(process, "platform", { value: platform });
  }
});
