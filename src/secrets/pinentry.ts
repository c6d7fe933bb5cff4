import { childProcess, tty } from "../libraries.ts";

/** The environment in which gpg can ask for a passphrase. By itself it looks for the terminal only on stdin, our pipe. */
export function withGpgTerminal(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const terminal = env.GPG_TTY?.startsWith("/") ? undefined : [0, 2, 1].find((fd) => tty().isatty(fd));
  if (terminal === undefined) return env;
  const { status, stdout } = childProcess().spawnSync("tty", { stdio: [terminal, "pipe", "ignore"], encoding: "utf8" });
  return status === 0 ? { ...env, GPG_TTY: stdout.trim() } : env;
}
