import { describe, expect, test } from "vitest";
import { mergeRecipients } from "../src/plan/recipients.ts";
import { CONFIG, deployed, FILES, fleet, gitObjects, joining, LOCAL } from "./support/fleet.ts";
import { GPG_USER, gpgHome, gpgKey } from "./support/gpg.ts";
import { testWith } from "./support/programs.ts";
import { terminal } from "./support/terminal.ts";

const keygen = (host) => host.run("keygen").stdout.trim().split("\n").at(-1);
const age = (list) => `[age]\nrecipients = ${list}\n`;

function addEncrypted(host, name = ".private", flags = "-Ac") {
  host.write(name, "classified\n");
  host.run(flags, "--encrypt", name);
}

test.each([
  [age("age1a age1b"), age("age1a age1c"), age("age1b age1a age1d"), age("age1a age1d age1c")],
  [age("age1a"), "", age("age1a age1b"), `${age("age1b")}`],
  ["", `${age("age1a")}[vars]\na = 1\n`, age("age1b"), `[vars]\na = 1\n\n${age("age1b age1a")}`],
  [age("age1a"), age('"age1a, ssh-rsa AAAA me@x"'), age("age1b"), age("age1b ssh-rsa AAAA me@x")],
  [`${age("age1a")}x = 1\n`, `${age("age1b")}x = 2\n`, `${age("age1c")}x = 3\n`, undefined],
])("%j, %j and %j merge to %j", (base, mine, theirs, merged) => {
  expect(mergeRecipients(base, mine, theirs)).toBe(merged);
});

test.each([[undefined], ["[vars]\na = 1\n"], ["[age]\nidentity = ~/key\n[vars]\na = 1\n"], [age("")]])(
  "two hosts run keygen before either has synced, with config.ini %j",
  (config) => {
    const { laptop, server } = fleet(config === undefined ? {} : { [CONFIG]: config });
    const [first, second] = [laptop, server].map(keygen);
    const news = [laptop, server, laptop, laptop].map((host) => host.run("sync", "-q").stderr.match(/age1\w+/g));
    expect(news).toEqual([null, [first], [second], null]);
    expect(laptop.read(CONFIG).match(/^recipients.*/gm)).toEqual([`recipients = ${first} ${second}`]);
    addEncrypted(laptop, ".private", "-As");
    server.run("sync");
    expect(server.read(".private")).toBe("classified\n");
  },
);

test.each(["-G", "-S"])("%s merges the live file's recipients with the repository's, and names the new one", (flag) => {
  const host = deployed({ [CONFIG]: age("age1a age1b") });
  host.write(CONFIG, age("age1a age1mine"));
  host.repo.write(CONFIG, age("age1a age1b age1theirs"));
  expect([host.run(flag).stderr.match(/age1\w+/g), host.read(CONFIG)]).toEqual([
    ["age1theirs"],
    age("age1a age1theirs age1mine"),
  ]);
});

test("keygen adds its key to the list of every block, and copies none from local.ini", () => {
  const host = deployed({ [CONFIG]: "[age]\n##only gui\nrecipients = age1a\n##else\nrecipients = age1b\n##end\n" });
  host.write(LOCAL, age("age1c"));
  const { stdout, stderr } = host.run("keygen");
  const [own] = stdout.match(/age1\w+/);
  expect([host.repo.read(CONFIG).match(/age1.*/g), stderr]).toEqual([[`age1a ${own}`, `age1b ${own}`], ""]);
});

describe("reencrypt", () => {
  test("lets in the recipient that doctor names, and shuts out one that was removed", () => {
    const { laptop, server, remote } = fleet();
    keygen(laptop);
    addEncrypted(laptop);
    for (const host of [laptop, server]) host.run("sync");
    const newcomer = keygen(server);
    for (const host of [server, laptop]) host.run("sync");
    for (const host of [server, laptop])
      expect(host.run("doctor").stdout).toContain(`encryption: ~/.private: can't be read by ${newcomer}\n`);
    expect(server.run("reencrypt").stderr).toContain("has no key");

    laptop.append(".private", "pending\n");
    const before = laptop.snapshot();
    expect([laptop.run("reencrypt", "-n").stdout, laptop.snapshot()]).toEqual(["would encrypt ~/.private\n", before]);
    laptop.run("reencrypt");
    laptop.run("undo");
    expect(laptop.git("status", "--porcelain")).toBe("");
    laptop.run("reencrypt", "-s");
    const after = laptop.snapshot();
    expect([laptop.run("reencrypt").stdout, laptop.snapshot()]).toEqual(["", after]);
    server.run("sync");
    expect([server.read(".private"), laptop.read(".private")]).toEqual(["classified\n", "classified\npending\n"]);
    expect(server.run("doctor").stdout).toMatch(/ok +encryption/);

    laptop.run("sync");
    laptop.edit(CONFIG, ` ${newcomer}`, "");
    const desktop = joining(remote, "desktop");
    keygen(desktop);
    for (const host of [desktop, laptop]) host.run("sync");
    laptop.run("reencrypt", ".private");
    for (const host of [laptop, desktop]) host.run("sync");
    expect([desktop.read(".private"), server.run("sync").stderr]).toEqual([
      "classified\npending\n",
      expect.stringContaining("has no key"),
    ]);
  });

  testWith("age")("judges a file that does not name its readers by their number and by history", () => {
    const host = deployed({ [FILES]: "/.private encrypt\n" });
    const [own, old, other] = [host, deployed(), deployed()].map(keygen);
    host.write(CONFIG, age(`${own} ${old}`));
    for (const name of [".private", "unruled.age"])
      host.exec("age", ["-r", own, "-r", old, "-o", host.repo.path(name)], { input: "classified\n" });
    host.run("-G");
    host.commitAll();
    expect(host.run("reencrypt").stdout).toBe("");
    host.edit(CONFIG, old, other);
    expect(host.run("doctor").stdout).toContain(`can't be read by ${other}\n`);
    expect(host.run("reencrypt").stdout).toBe("encrypted ~/.private\n");
  });

  testWith("gpg")("works for gpg's recipients", () => {
    const host = deployed();
    gpgKey(host);
    host.exec("gpg", ["--batch", "--passphrase=", "--quick-generate-key", "new@example.org", "future-default"]);
    host.write(LOCAL, `[gpg]\nrecipient = ${GPG_USER}\n`);
    addEncrypted(host);
    host.edit(LOCAL, GPG_USER, `${GPG_USER}, new@example.org`);
    expect(host.run("doctor").stdout).toContain("can't be read by new@example.org\n");
    expect([1, 2].map(() => host.run("reencrypt").stdout)).toEqual(["encrypted ~/.private\n", ""]);
  });
});

describe("an SSH key", () => {
  function withSshKey(...options) {
    const host = deployed();
    host.exec("ssh-keygen", ["-q", "-C", "me at home", "-f", "id", ...options]);
    host.write(LOCAL, "[age]\nidentity = ~/id\n");
    return host;
  }

  for (const kind of ["-t ed25519", "-t rsa -b 2048", "-t rsa -b 2048 -m PEM", "-t rsa -b 2048 -m PKCS8"]) {
    testWith("age", "ssh-keygen")(`${kind} is identity and recipient, as for age`, () => {
      const host = withSshKey("-N", "", ...kind.split(" "));
      expect(host.read("id.pub")).toBe(`${keygen(host)} me at home\n`);
      addEncrypted(host);
      expect(host.exec("age", ["-d", "-i", "id", host.repo.path(".private")]).stdout).toBe("classified\n");
      host.exec("age", ["-R", "id.pub", "-o", host.repo.path(".private")], { input: "from age\n" });
      host.run("-S");
      expect([host.read(".private"), host.run("reencrypt").stdout]).toEqual(["from age\n", ""]);

      const other = deployed({ [CONFIG]: age(host.read("id.pub").trim()) });
      keygen(other);
      addEncrypted(other);
      expect(host.exec("age", ["-d", "-i", "id", other.repo.path(".private")]).stdout).toBe("classified\n");
    });
  }

  testWith("ssh-keygen")("of a type that age refuses is named", () => {
    expect(withSshKey("-N", "", "-t", "ecdsa").fails("keygen")).toContain("ecdsa-sha2-nistp256, which age does not");
  });

  testWith(
    "age",
    "ssh-keygen",
    "tmux",
  )("with a passphrase is opened by age, on a terminal", async () => {
    const host = withSshKey("-N", "open sesame", "-t", "ed25519");
    addEncrypted(host);
    host.run("-D", ".private");
    expect(host.run("-Sl").stderr).toContain("has a passphrase");
    using screen = terminal(host, "dotmgr -Sl");
    await screen.shows("passphrase");
    screen.type("open sesame", "Enter");
    await screen.shows("[exit 0]");
    expect(host.read(".private")).toBe("classified\n");
  });
});

testWith(
  "gpg",
  "pinentry-tty",
  "tmux",
)("gpg asks for a passphrase without GPG_TTY", async () => {
  const host = deployed();
  gpgHome(host);
  const pinentry = host.exec("sh", ["-c", "command -v pinentry-tty"]).stdout;
  host.write(`${host.env.GNUPGHOME}/gpg-agent.conf`, `s2k-count 65536\npinentry-program ${pinentry}`);
  const unasked = ["--batch", "--pinentry-mode=loopback", "--passphrase=open sesame"];
  host.exec("gpg", [...unasked, "--quick-generate-key", GPG_USER, "future-default"]);
  host.write(LOCAL, `[gpg]\nrecipient = ${GPG_USER}\n`);
  addEncrypted(host);
  host.run("-D", ".private");
  expect(host.run("-Sl").stderr).toContain("gpg got no passphrase");
  using screen = terminal(host, "dotmgr -Sl");
  await screen.shows("Passphrase:");
  screen.type("open sesame", "Enter");
  await screen.shows("[exit 0]");
  expect(host.read(".private")).toBe("classified\n");
});

describe("an encrypt rule in another host's block", () => {
  const rules = "##only server\n/.private encrypt\n*.conf encrypt\n##end\n/open.conf -encrypt\n";

  test("keeps plain text out of the repository, and the way out works", () => {
    const host = deployed({ [FILES]: rules, "old.conf": "one\n" });
    for (const name of [".private", "old.conf"]) host.write(name, "classified\n");
    host.write("open.conf", "open\n");
    expect(host.fails("-A", "--allow-secret", "--force", ".private")).toContain("dotmgr -A --encrypt .private");
    expect([host.fails("-G"), host.git("status", "--porcelain")]).toEqual([expect.stringContaining("other hosts"), ""]);
    host.run("-A", "open.conf");
    keygen(host);
    host.run("-Ac", "--encrypt", ".private", "old.conf");
    host.run("-Sl");
    expect([gitObjects(host).includes("classified"), host.read("old.conf")]).toEqual([false, "classified\n"]);
  });

  test("keeps plain text that was put there by hand out of a commit", () => {
    const host = deployed({ [FILES]: rules });
    host.repo.write(".private", "classified\n");
    host.run("-Sl");
    expect([host.fails("-Gc", "--allow-secret"), gitObjects(host).includes("classified")]).toEqual([
      expect.stringContaining("other hosts"),
      false,
    ]);
  });

  test("makes edit work on a copy", () => {
    const host = deployed({ [FILES]: `${rules}/old.conf ignore\n`, "old.conf": "one\n" });
    keygen(host);
    host.env.EDITOR = "sed -i s/one/classified/";
    host.run("edit", "old.conf");
    expect(host.repo.read("old.conf")).toMatch(/^-----BEGIN AGE/);
  });
});
