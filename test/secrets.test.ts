import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runs } from "./support/arbitraries.ts";
import { deployed, FILES, fresh, gitObjects, LOCAL } from "./support/fleet.ts";
import { GPG_USER, gpgKey } from "./support/gpg.ts";
import { testWith } from "./support/programs.ts";
import { terminal } from "./support/terminal.ts";

const SECRET = "hunter2-s3cret";

function withTemplate(t, more = {}) {
  const host = fresh({ [FILES]: "/t* template\n", t, ...more });
  host.run("trust");
  host.env.PATH = `${host.path("bin")}:${host.env.PATH}`;
  return host;
}

/** A vault that answers until ~/locked exists, and counts its calls. */
function withVault(t = 'user me\npassword {{ "mail" | pass }}\nend\n', more = {}) {
  const host = withTemplate(t, more);
  host.write(
    "bin/pass",
    `#!/bin/sh\necho call >> ~/calls\n[ -e ~/locked ] && { echo locked >&2; exit 1; }\ncat ~/value\n`,
    0o755,
  );
  host.write("value", `${SECRET}\n`);
  host.run("-Sl");
  return host;
}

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

test("a secret is fetched once a run, and only with trust", () => {
  const host = withVault('{{ "mail" | pass }} {{ "mail" | pass }}', { t2: '{{ "mail" | pass }}' });
  expect(host.read("calls")).toBe("call\n");
  host.run("trust", "--revoke");
  expect([host.run("-Sl").stderr, host.read("calls")]).toEqual([expect.stringContaining("not trusted"), "call\n"]);
});

test("with the vault locked, -G, status and diff work, and -S leaves the file alone", () => {
  const host = withVault();
  host.write("locked", "");
  host.edit("t", "user me", "user you");
  host.repo.write("t2", '{{ "other" | pass }}');
  expect(host.run("status").stdout).toMatch(/~\/t +edited here.*~\/t2 +not deployed/s);
  const { stdout } = host.run("diff", "-v");
  expect([stdout.includes("+user you"), stdout.includes(SECRET)]).toEqual([true, false]);
  host.run("-G");
  expect([host.repo.read("t"), host.read("calls")]).toEqual([
    'user you\npassword {{ "mail" | pass }}\nend\n',
    "call\n",
  ]);
  expect([host.fails("-S"), host.read("t")]).toEqual([
    expect.stringContaining("pass: locked"),
    `user you\npassword ${SECRET}\nend\n`,
  ]);
});

test("diff and errors redact, and every copy of a secret is private", () => {
  const host = withVault('a {{ "mail" | pass }}\nb {% assign s = "mail" | pass %}{{ s | base64_encode }}\n');
  host.repo.append("t", "c\n");
  expect(host.run("diff").stdout).toContain(" a <redacted>\n b <redacted>\n+c");
  host.replace("t", `${host.read("t")}copy ${SECRET}\n`);
  const { stdout, stderr } = host.attempt("-Gv");
  expect(stdout + stderr + host.attempt("diff").stdout).not.toContain(SECRET);
  host.run("-S", "--force");
  const holders = host.files().filter((name) => name !== "value" && host.read(name).includes(SECRET));
  expect([holders.length > 4, holders.filter((name) => host.mode(name) !== 0o600)]).toEqual([true, []]);
});

test("a rotated secret arrives with the next -S", () => {
  const host = withVault();
  host.write("value", "rotated\n");
  host.run("-S");
  expect(host.read("t")).toContain("password rotated\n");
});

test("a planted secret never appears in a git object, whatever is edited", () => {
  const edit = fc.record({
    file: fc.constantFrom("t", "t", "plain"),
    kind: fc.constantFrom("copy", "type", "move", "delete", "lose state"),
    at: fc.nat(5),
    flag: fc.constantFrom("-Gc", "-Gc", "-Ac", "--force"),
  });
  fc.assert(
    fc.property(fc.array(edit, { minLength: 6, maxLength: 8 }), (edits) => {
      const host = withVault(undefined, { plain: "one\n" });
      for (const { file, kind, at, flag } of edits) {
        const lines = host.read(file).split("\n");
        if (kind === "lose state") host.exec("rm", ["-rf", host.state.path("records")]);
        else if (kind === "move") lines.push(...lines.splice(1, 1));
        else
          lines.splice(
            at % lines.length,
            kind === "delete" ? 1 : 0,
            ...{ copy: [`copy ${SECRET}`], type: ["typed"], delete: [] }[kind],
          );
        host.write(file, lines.join("\n"));
        if (host.attempt(...(flag === "--force" ? ["-Gc", flag] : [flag]), file).status !== 0 && at % 2)
          host.run("-S", "--force");
        if (!host.has("t")) break;
      }
      expect(gitObjects(host) + host.repo.texts().join()).not.toContain(SECRET);
    }),
    { ...runs(6), endOnFailure: true },
  );
});

describe.each([
  ["a private key", `-----BEGIN OPENSSH ${"PRIVATE"} KEY-----\nabc\n`],
  ["a GitHub token", `token = gh${"p"}_${"a1".repeat(18)}\n`],
])("%s", (what, text) => {
  test("stops -A and -G, until --allow-secret", () => {
    const host = deployed({ ".rc": "one\n" });
    host.write("new", text);
    host.append(".rc", text);
    expect(host.fails("-A", "new")).toMatch(
      new RegExp(`new:1: this looks like ${what}.*--encrypt.*--allow-secret`, "s"),
    );
    expect([host.fails("-G", "--force"), host.git("status", "--porcelain")]).toEqual([
      expect.stringContaining(".rc:2:"),
      "",
    ]);
    host.run("-G", "--allow-secret");
    host.edit(".rc", "one", "two");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(`two\n${text}`);
  });
});

test("a filter that fails on a secret does not quote it", () => {
  const host = withVault();
  host.repo.write("t", '{{ "mail" | pass | from_json }}');
  expect(host.fails("-S")).not.toContain(SECRET.slice(0, 6));
});

test("history keeps no part of a --var value", () => {
  const host = fresh({ ".rc": "" });
  host.run("-Sl", "--var", "a=first==", "--var=b=second=x");
  expect(host.run("history").stdout).toContain("--var a=... --var=b=...\n");
});
