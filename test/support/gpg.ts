import { onTestFinished } from "vitest";

export const GPG_USER = "dotmgr@example.org";

/** Gives a host a gpg home, and stops its agent when the test ends. */
export function gpgHome(host, configuration = "") {
  host.env.GNUPGHOME = `${host.env.TMPDIR}/g`;
  host.write(`${host.env.GNUPGHOME}/gpg.conf`, configuration);
  host.chmod(host.env.GNUPGHOME, 0o700);
  onTestFinished(() => void host.exec("gpgconf", ["--kill", "all"]));
}

export function gpgKey(host) {
  gpgHome(host);
  host.exec("gpg", [
    "--batch",
    "--passphrase",
    "",
    "--quick-generate-key",
    GPG_USER,
    "future-default",
    "default",
    "never",
  ]);
}
