import { describe, expect } from "vitest";
import { addEncrypted, age, keygen } from "../support/encryption.ts";
import { CONFIG, deployed, LOCAL } from "../support/fleet.ts";
import { GPG_USER, gpgHome } from "../support/gpg.ts";
import { testWith } from "../support/programs.ts";
import { terminal } from "../support/terminal.ts";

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
