export const KEY = ".config/dotmgr/key.txt";
export const keygen = (host) => host.run("keygen").stdout.trim().split("\n").at(-1);
export const age = (list) => `[age]\nrecipients = ${list}\n`;

export function addEncrypted(host, name = ".private", flags = "-Ac") {
  host.write(name, "classified\n");
  host.run(flags, "--encrypt", name);
}
