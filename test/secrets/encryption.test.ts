import { describe, expect, test } from "vitest";
import { KEY } from "../support/encryption.ts";
import { CONFIG, deployed, FILES, Folder, fleet, gitObjects, LOCAL } from "../support/fleet.ts";
import { GPG_USER, gpgHome, gpgKey } from "../support/gpg.ts";
import { testWith } from "../support/programs.ts";

const PLAIN = "one classified\n##only server\nport 22\n##end\ntwo\nthree\n";

function sharing() {
  const { laptop, server } = fleet();
  for (const host of [laptop, server]) {
    host.run("sync");
    host.run("keygen");
    host.run("sync");
  }
  laptop.run("sync");
  laptop.write(".netrc", PLAIN);
  laptop.run("-As", "--encrypt", ".netrc");
  server.run("sync");
  return { laptop, server };
}

function alone(files = {}) {
  const host = deployed(files);
  host.run("keygen");
  return host;
}

describe("age", () => {
  testWith("age")("a file opens for each recipient, also with age itself, and its plain text is nowhere else", () => {
    const { laptop, server } = sharing();
    expect([server.read(".netrc"), server.mode(".netrc"), laptop.read(".netrc").includes("#port")]).toEqual([
      PLAIN,
      0o600,
      true,
    ]);
    for (const host of [laptop, server])
      expect(host.exec("age", ["-d", "-i", KEY, host.repo.path(".netrc")]).stdout).toBe(PLAIN);
    expect(gitObjects(laptop) + new Folder(laptop.env.TMPDIR).texts()).not.toMatch(/classified|AGE-SECRET/);

    const recipient = laptop.run("keygen").stdout.trim().split("\n").at(-1);
    laptop.exec("age", ["-r", recipient, "-o", laptop.repo.path(".netrc")], { input: "from age\n" });
    laptop.run("-S");
    expect(laptop.read(".netrc")).toBe("from age\n");
  });

  test("edits on two hosts merge by their plain text, and a conflict can be resolved", () => {
    const { laptop, server } = sharing();
    laptop.edit(".netrc", "two", "TWO");
    server.edit(".netrc", "port 22", "port 23");
    for (const host of [laptop, server, laptop]) host.run("sync");
    expect(laptop.run("cat", ".netrc", "--host=server").stdout).toBe(PLAIN.replace("two", "TWO").replace("22", "23"));
    laptop.edit(".netrc", "three", "laptop");
    server.edit(".netrc", "three", "server");
    laptop.run("sync");
    server.fails("sync");
    server.run("resolve", ".netrc", "--mine");
    server.run("sync");
    expect([server.read(".netrc").endsWith("TWO\nserver\n"), gitObjects(server).includes("classified")]).toEqual([
      true,
      false,
    ]);
  });

  test("unchanged text is not encrypted again; diff, edit and undo work on plain text", () => {
    const host = alone();
    host.write(".netrc", PLAIN);
    host.run("-Ac", "--encrypt", ".netrc");
    host.run("-Gc");
    host.write(".netrc", host.read(".netrc"));
    host.env.EDITOR = "touch";
    for (const args of [["-Gc"], ["-Ac", ".netrc"], ["-Sl"], ["edit", ".netrc"], ["check"]]) host.run(...args);
    expect(host.git("status", "--porcelain")).toBe("");
    host.env.EDITOR = "sed -i s/22/24/";
    host.run("edit", ".netrc");
    host.append(".netrc", "four\n");
    expect([host.run("diff").stdout, host.state.files("scratch")]).toEqual([
      expect.stringContaining(" three\n+four"),
      [],
    ]);
    const cipher = host.repo.read(".netrc");
    host.run("-G");
    host.run("undo");
    expect([host.repo.read(".netrc"), host.read(".netrc").includes("#port 24")]).toEqual([cipher, true]);
  });

  test("a file stays encrypted, even if its rule is lost", () => {
    const host = alone({ ".rc": "classified\n" });
    expect(host.run("chattr", "encrypt", ".rc").stderr).toContain("earlier commit");
    host.run("-D", "--keep", ".rc");
    host.write(FILES, "");
    host.append(".rc", "more\n");
    host.run("-A", "--force", ".rc");
    expect([
      host.repo.read(".rc").startsWith("-----BEGIN AGE"),
      host.attempt("chattr", "-encrypt", ".rc").status,
    ]).toEqual([true, 1]);
  });

  test("a host without the key skips the file with a notice", () => {
    const { laptop, server } = fleet({ ".rc": "" });
    laptop.write(".netrc", PLAIN);
    expect([laptop.fails("-A", "--encrypt", ".netrc"), laptop.git("status", "--porcelain")]).toEqual([
      expect.stringContaining("dotmgr keygen"),
      "",
    ]);
    laptop.run("keygen");
    laptop.run("-As", "--encrypt", ".netrc");
    expect([server.run("-Ssl").stderr, server.has(".netrc")]).toEqual([expect.stringContaining("has no key"), false]);
  });

  test("the key never enters the repository", () => {
    const host = alone();
    host.run("-A", ".config", "--allow-secret");
    host.fails("-A", "--encrypt", KEY);
    expect([host.repo.has(KEY), host.mode(KEY)]).toEqual([false, 0o600]);
  });

  test("a template may be encrypted", () => {
    const host = alone({ [CONFIG]: "[vars]\nname = al\n" });
    host.write("t", "user {{ name }}\n");
    host.run("-A", "--encrypt", "--template", "t");
    host.append("t", "more\n");
    host.run("-G");
    host.state.remove("records");
    expect(host.run("cat", "t", "--var=name=bo").stdout).toBe("user bo\nmore\n");
  });
});

for (const setting of [`recipient = ${GPG_USER}`, "symmetric = true"]) {
  testWith("gpg")(`gpg with ${setting}`, () => {
    const host = deployed();
    if (setting.includes("@")) gpgKey(host);
    else gpgHome(host, "batch\npinentry-mode loopback\npassphrase phrase\ns2k-count 65536\n");
    host.write(LOCAL, `[gpg]\n${setting}\n`);
    host.write(".netrc", PLAIN);
    host.run("-Ac", "--encrypt", ".netrc");
    host.append(".netrc", "four\n");
    host.run("-Gc");
    expect(host.exec("gpg", ["-qd", host.repo.path(".netrc")]).stdout).toBe(`${PLAIN}four\n`);
    host.run("-D");
    host.run("-Sl");
    expect([host.read(".netrc").endsWith("four\n"), gitObjects(host).includes("classified")]).toEqual([true, false]);
  });
}

test("plain text that is marked encrypt is encrypted before it is committed", () => {
  const host = alone();
  host.repo.write(FILES, "/.pl encrypt\n");
  host.repo.write(".pl", "classified\n");
  expect(host.run("-Sl").stderr).toContain("stored as plain text");
  host.run("-Gc");
  expect([gitObjects(host).includes("classified"), host.git("ls-files", ".pl")]).toEqual([false, ".pl\n"]);
});
