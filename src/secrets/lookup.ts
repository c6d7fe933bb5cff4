import { spawnSync } from "node:child_process";
import { expand } from "../host/places.ts";
import { errorCode, Problem } from "../problem.ts";
import type { Report } from "../report.ts";
import { PROVIDERS, type Provider, type ProviderSettings } from "./providers.ts";

const OUTPUT_LIMIT = 16 * 1024 * 1024;

/** Runs programs for templates, each command once, whether it works or fails. */
export class Lookups {
  private readonly outputs = new Map<string, string | Problem>();
  private password: string | undefined;

  constructor(
    private readonly home: string,
    private readonly report: Report,
  ) {}

  output(command: readonly string[], input?: () => string): string {
    const key = JSON.stringify(command);
    const output = this.outputs.get(key) ?? this.run(command, input?.());
    this.outputs.set(key, output);
    if (output instanceof Problem) throw output;
    return output;
  }

  secret(filter: string, words: readonly string[], settings: ProviderSettings): unknown {
    const provider = PROVIDERS[filter] as Provider;
    const option = filter.startsWith("secret") ? undefined : words.find((word) => word.startsWith("-") || word === "");
    if (option !== undefined)
      throw new Problem(`${filter} can't look up "${option}": a name is neither empty nor starts with a dash`);
    const paths = (["keepassxc.database", "keepassxc.keyfile"] as const).flatMap((key) =>
      settings[key] ? [[key, expand(settings[key], this.home, this.home)]] : [],
    );
    const asks = provider.asksPassword && settings["keepassxc.password"] !== false;
    const output = this.output(
      provider.command(words, { ...settings, ...Object.fromEntries(paths) }),
      asks ? () => this.databasePassword() : undefined,
    );
    try {
      return provider.read(output);
    } catch {
      // The parser's own message would quote the secret.
      throw new Problem(`${filter}: the output is not JSON`);
    }
  }

  private databasePassword(): string {
    this.password ??= this.report.ask("Password of the KeePassXC database", "hidden") ?? "";
    return `${this.password}\n`;
  }

  private run([program = "", ...args]: readonly string[], input: string | undefined): string | Problem {
    // On a terminal a vault may prompt for its password by itself.
    const prompts = input === undefined && this.report.interactive();
    const { stdout, stderr, status, error } = spawnSync(program, args, {
      cwd: this.home,
      encoding: "utf8",
      maxBuffer: OUTPUT_LIMIT,
      ...(prompts ? { stdio: ["inherit", "pipe", "inherit"] } : { input: input ?? "" }),
    });
    if (errorCode(error) === "ENOENT") return new Problem(`${program} is not installed, so the file was left as it is`);
    if (status === 0 && (!error || errorCode(error) === "EPIPE")) return stdout;
    // A program that fails half-way may repeat on stderr what it printed.
    this.report.conceal((stdout ?? "").split("\n"));
    const said = (stderr ?? error?.message ?? "")
      .split("\n")
      .filter(Boolean)
      .slice(-3)
      .map((line) => `${program}: ${line}`);
    return new Problem(`${program} failed${status ? ` with status ${status}` : ""}, so the file was left as it is`, {
      hints: said,
    });
  }
}
