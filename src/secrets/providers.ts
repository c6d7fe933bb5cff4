import { Problem } from "../problem.ts";

export interface ProviderSettings {
  "keepassxc.database"?: string;
  "keepassxc.keyfile"?: string;
  "keepassxc.password"?: boolean;
}

export interface Provider {
  /** The program and its arguments, for the filter's input and arguments. No shell is involved. */
  command(words: readonly string[], settings: ProviderSettings): string[];
  read(output: string): unknown;
  /** The program wants its database's password on stdin. */
  asksPassword?: true;
}

const firstLine = (output: string): string => output.split(/\r?\n/)[0] as string;
const chomped = (output: string): string => output.replace(/\r?\n$/, "");
const json = (output: string): unknown => JSON.parse(output);

/** pass's convention: the password on line 1, then `key: value` lines. */
function fields(output: string): Record<string, string> {
  const pairs = output
    .split(/\r?\n/)
    .slice(1)
    .flatMap((line) => {
      const [, key, value] = /^([^:]+):\s*(.*)$/.exec(line) ?? [];
      return key ? [[key.trim(), value]] : [];
    });
  return { ...Object.fromEntries(pairs), password: firstLine(output) };
}

function keepassxc(settings: ProviderSettings, options: string[], entry: string): string[] {
  const {
    "keepassxc.database": database,
    "keepassxc.keyfile": keyfile,
    "keepassxc.password": password = true,
  } = settings;
  if (!database)
    throw new Problem("KeePassXC needs its database", { hints: ["set database under [keepassxc] in local.ini"] });
  const unlocking = [...(keyfile ? ["--key-file", keyfile] : []), ...(password ? [] : ["--no-password"])];
  return ["keepassxc-cli", "show", "--show-protected", ...unlocking, ...options, "--", database, entry];
}

const LASTPASS_FIELDS = ["password", "username", "url", "notes"];

/** By the name of the filter. */
export const PROVIDERS: Record<string, Provider> = {
  pass: { command: ([name = ""]) => ["pass", "show", name], read: firstLine },
  pass_raw: { command: ([name = ""]) => ["pass", "show", name], read: chomped },
  pass_json: { command: ([name = ""]) => ["pass", "show", name], read: fields },
  gopass: { command: ([name = ""]) => ["gopass", "show", name], read: firstLine },
  gopass_raw: { command: ([name = ""]) => ["gopass", "show", name], read: chomped },
  gopass_json: { command: ([name = ""]) => ["gopass", "show", name], read: fields },
  keepassxc: {
    command: ([entry = "", attribute = "Password"], settings) =>
      keepassxc(settings, ["--attributes", attribute], entry),
    read: chomped,
    asksPassword: true,
  },
  keepassxc_json: {
    command: ([entry = ""], settings) => keepassxc(settings, [], entry),
    read: (output) => {
      const { password: _, ...attributes } = fields(`\n${output}`);
      return attributes;
    },
    asksPassword: true,
  },
  keyring: {
    command: ([service = "", user]) =>
      process.platform === "darwin"
        ? ["security", "find-generic-password", "-w", "-s", service, ...(user === undefined ? [] : ["-a", user])]
        : ["secret-tool", "lookup", "service", service, ...(user === undefined ? [] : ["username", user])],
    read: chomped,
  },
  onepassword: { command: ([reference = ""]) => ["op", "read", reference], read: chomped },
  onepassword_json: {
    command: ([item = "", vault]) => [
      "op",
      "item",
      "get",
      item,
      "--format",
      "json",
      ...(vault ? ["--vault", vault] : []),
    ],
    read: json,
  },
  bitwarden: { command: ([item = "", field = "password"]) => ["bw", "get", field, item], read: chomped },
  bitwarden_json: { command: ([item = ""]) => ["bw", "get", "item", item], read: json },
  lastpass: {
    command: ([name = "", field = "password"]) => [
      "lpass",
      "show",
      LASTPASS_FIELDS.includes(field) ? `--${field}` : `--field=${field}`,
      name,
    ],
    read: chomped,
  },
  lastpass_json: { command: ([name = ""]) => ["lpass", "show", "--json", name], read: json },
  vault: {
    command: ([path = "", field = "password"]) => ["vault", "kv", "get", `-field=${field}`, path],
    read: chomped,
  },
  vault_json: { command: ([path = ""]) => ["vault", "kv", "get", "-format=json", path], read: json },
  secret: { command: (words) => [...words], read: chomped },
  secret_json: { command: (words) => [...words], read: json },
};
