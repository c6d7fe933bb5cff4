import { expect, test } from "vitest";
import { passwordLine } from "../../src/secrets/password-files.ts";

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
