import { expect, test } from "vitest";
import { passwordLine } from "../src/secrets/password-files.ts";
import { deployed, FILES, fleet, gitObjects } from "./support/fleet.ts";

const FORMS = [
  [".netrc", "machine example.org login me password @"],
  ["_netrc", "default\n\tlogin password\n\tpassword @"],
  [".netrc", "# machine old.example.org login me password @"],
  [".authinfo", 'machine example.org port 993 password "@"'],
  [".git-credentials", "https://me:@\x40example.org"],
  [".config/git/credentials", "https://me%40x:@\x40example.org"],
  [".pgpass", "db\\:1:5432:*:me:@"],
  [".my.cnf", "[client]\npassword='@'"],
  [".pypirc", "[pypi]\nusername = __token__\npassword: @"],
  [".npmrc", "//registry.example.org/:_authToken=@"],
  [".npmrc", "always-auth=true\n_auth=@"],
  [".aws/credentials", "[default]\naws_secret_access_key = @"],
  [".docker/config.json", '{"auths":{"example.org":{"auth":"@"}}}'],
  [".config/gh/hosts.yml", "example.org:\n  oauth_token: @"],
  [".config/rclone/rclone.conf", "[box]\npass = @"],
  [".msmtprc", "passwordeval cat x\npassword @"],
  [".muttrc", 'set imap_pass = "@"'],
  [".curlrc", 'user = "me:@"'],
  [".m2/settings.xml", "<password>@</password>"],
];

test.each(FORMS)("%s: %j", (name, form) => {
  const line = (value) => passwordLine(`${form.replace("@", () => value)}\n`, [`/home/me/${name}`]);
  expect([line("hunter2"), line("$ecr3t"), passwordLine(form, ["notes"])]).toEqual([
    form.split("\n").length,
    form.split("\n").length,
    undefined,
  ]);
  const harmless = ["", '{{ "a b" | pass }}', "[[ pw ]]", "${TOKEN}", "$TOKEN", "$(pass x)"];
  expect(harmless.filter(line)).toEqual([]);
});

test.each([
  [".netrc", "# put the password here\nmachine example.org login password\n"],
  [".pgpass", "# hostname:port:database:username:password\n"],
  [".git-credentials", "https://me@example.org:8443/a@b\n"],
  [".gitconfig", '[url "ssh://git@example.org:22/"]\n[credential]\nhelper = store\n'],
  [".docker/config.json", '{"auths": {"example.org": {}}, "credsStore": "pass"}\n'],
  [".aws/config", "[default]\ncredential_process = pass show aws\n"],
  [".my.cnf", "[client]\npassword\nuser=me\n"],
  [".mbsyncrc", 'PassCmd "pass mail"\n'],
  [".offlineimaprc", 'remotepasseval = get_pass("mail")\n'],
])("%s holds no password in %j", (name, text) => {
  expect(passwordLine(text, [name])).toBeUndefined();
});

test("-A stops at a password, also where path= makes it one, and both ways out work", () => {
  const host = deployed({ logins: "machine example.org\n", [FILES]: "/logins path=.authinfo\n" });
  host.write(".netrc", "machine example.org\npassword hunter2\n");
  host.write(".pgpass", "*:*:*:me:hunter3\n");
  host.append(".authinfo", "password hunter2\n");
  expect(host.fails("-A", ".netrc")).toMatch(/netrc:2: this looks like a password.*--encrypt.*--allow-secret/s);
  expect([host.fails("-G"), host.git("status", "--porcelain")]).toEqual([expect.stringContaining("authinfo:2:"), ""]);
  host.run("keygen");
  host.run("-Ac", "--encrypt", ".netrc");
  host.run("-Ac", "--allow-secret", ".pgpass");
  expect(gitObjects(host).match(/hunter\d/g)).toEqual(["hunter3"]);
});

test("a file that is stored with a password keeps syncing, and doctor names it until it is encrypted", () => {
  const { laptop, server } = fleet({ ".netrc": "machine a password one\n" });
  laptop.write(".netrc", "machine a password two\nmachine b password three\n");
  for (const host of [laptop, server]) host.run("sync");
  expect(server.read(".netrc")).toBe(laptop.read(".netrc"));
  expect(server.run("doctor").stdout).toMatch(/warning +passwords: ~\/.netrc:1: .*\n.*dotmgr -A --encrypt .netrc\n/);
  server.run("keygen");
  server.run("-A", "--encrypt", ".netrc");
  expect(server.run("doctor").stdout).not.toContain("passwords");
});

test("a commit leaves out a password that was put into the repository by hand", () => {
  const host = deployed({ [FILES]: "/logins path=.authinfo\n" });
  for (const name of [".netrc", "logins"]) host.repo.write(name, "machine a password hunter2\n");
  host.run("-Sl");
  expect([host.fails("-Gc").match(/like a password/g).length, gitObjects(host).includes("hunter2")]).toEqual([
    2,
    false,
  ]);
});
