import { describe, expect, test } from "vitest";
import { addEncrypted, age, keygen } from "../support/encryption.ts";
import { CONFIG, deployed, FILES, fleet, joining, LOCAL } from "../support/fleet.ts";
import { GPG_USER, gpgKey } from "../support/gpg.ts";
import { testWith } from "../support/programs.ts";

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
