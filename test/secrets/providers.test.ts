import { describe, expect, test } from "vitest";
import { FILES, fresh, LOCAL } from "../support/fleet.ts";
import { GPG_USER, gpgKey } from "../support/gpg.ts";
import { testWith } from "../support/programs.ts";
import { terminal } from "../support/terminal.ts";
import { SECRET, withTemplate } from "../support/vaults.ts";

/** A host whose `program` is a script that behaves as its vendor describes. */
function withProgram(program?, script?) {
  const host = fresh({ [FILES]: "/t template\n" });
  host.run("trust");
  host.env.PATH = `${host.path("bin")}:${host.env.PATH}`;
  if (program) host.write(`bin/${program}`, `#!/bin/sh\n${script}\n`, 0o755);
  return host;
}

const field = (expression, name) => `{% assign e = ${expression} %}{{ e.${name} }}`;

describe("real providers", () => {
  for (const program of ["pass", "gopass"]) {
    testWith(
      program,
      "pass",
      "gpg",
    )(program, () => {
      const host = withTemplate(
        `{{ "mail/work" | ${program} }} {% assign e = "mail/work" | ${program}_json %}{{ e.login }}`,
      );
      gpgKey(host);
      host.exec("pass", ["init", GPG_USER]);
      host.exec("pass", ["insert", "--multiline", "mail/work"], { input: `${SECRET}\nlogin: me\n` });
      host.run("-Sl");
      expect([host.read("t"), host.mode("t")]).toEqual([`${SECRET} me`, 0o600]);
    });
  }

  function keepassHost() {
    const host = withTemplate(
      '{{ "mail" | keepassxc }} {{ "mail" | keepassxc: "UserName" }} {% assign e = "mail" | keepassxc_json %}{{ e.Title }}',
    );
    host.exec("keepassxc-cli", ["db-create", "--set-password", "--decryption-time", "100", "db.kdbx"], {
      input: "master\nmaster\n",
    });
    host.exec("keepassxc-cli", ["add", "--username", "me", "--password-prompt", "db.kdbx", "mail"], {
      input: `master\n${SECRET}\n`,
    });
    host.write(LOCAL, "[keepassxc]\ndatabase = ~/db.kdbx\n");
    return host;
  }
  testWith("keepassxc-cli", "tmux")("KeePassXC, whose password is asked once, unseen", async () => {
    const host = keepassHost();
    expect(host.exec("dotmgr", ["-Sl"], { input: "wrong\n" }).status).toBe(1);
    using screen = terminal(host, "dotmgr -Sl");
    await screen.shows("Password of the KeePassXC database:");
    screen.type("master", "Enter");
    await screen.shows("[exit 0]");
    expect([host.read("t"), screen.screen().includes("master")]).toEqual([`${SECRET} me mail`, false]);
  });

  testWith(
    "secret-tool",
    "gnome-keyring-daemon",
    "dbus-run-session",
  )("the system keyring", () => {
    const host = withTemplate('{{ "github" | keyring: "me" }}');
    const script = `gnome-keyring-daemon --foreground --unlock --components=secrets < master & trap "kill $!" EXIT
      until dbus-send --session --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.NameHasOwner string:org.freedesktop.secrets | grep -q true; do sleep 0.1; done
      printf ${SECRET} | secret-tool store --label=test service github username me && dotmgr -Sl`;
    host.write("master", "master");
    host.exec("timeout", ["60", "dbus-run-session", "sh", "-c", script], { env: { XDG_RUNTIME_DIR: host.env.TMPDIR } });
    expect(host.read("t")).toBe(SECRET);
  });
});

test.each([
  ['"op://v/i/f" | onepassword', "op", "read op://v/i/f"],
  ['"i" | onepassword_json: "v"', "op", "item get i --format json --vault v"],
  ['"i" | bitwarden', "bw", "get password i"],
  ['"i" | bitwarden_json', "bw", "get item i"],
  ['"i" | lastpass: "username"', "lpass", "show --username i"],
  ['"i" | lastpass_json', "lpass", "show --json i"],
  ['"secret/i" | vault: "key"', "vault", "kv get -field=key secret/i"],
  ['"secret/i" | vault_json', "vault", "kv get -format=json secret/i"],
  ['"any" | secret: "$(x);"', "any", "$(x);"],
  ['"any" | secret_json: "a", "b"', "any", "a b"],
])("%s calls %s %s", (expression, program, args) => {
  const json = expression.includes("_json");
  const host = withTemplate(`{% assign s = ${expression} %}{{ s${json ? ".key" : ""} }}`);
  host.write(
    `bin/${program}`,
    `#!/bin/sh\n[ "$*" = '${args}' ] && echo '${json ? JSON.stringify({ key: SECRET }) : SECRET}'\n`,
    0o755,
  );
  host.run("-Sl");
  host.append("t", `\ncopy ${SECRET}`);
  expect([host.read("t").split("\n")[0], host.fails("-G")]).toEqual([
    SECRET,
    expect.stringContaining("a secret from your vault"),
  ]);
});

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
