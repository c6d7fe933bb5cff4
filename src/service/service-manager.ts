import { childProcess } from "../libraries.ts";
import { Problem } from "../problem.ts";

/** Tells a file that dotmgr wrote from the user's own. */
export const MARK = "Written by `dotmgr service install` for this machine, which replaces any edit.";

/** What the service runs. */
export interface Launch {
  command: string[];
  environment: [name: string, value: string][];
}

export interface ServiceState {
  running: boolean;
  startsAtLogin: boolean;
}

/** systemd or launchd. */
export interface ServiceManager {
  /** The unit or the agent. */
  file: string;
  /** The links by which the system enables it. */
  links: string[];
  /** The command that shows the watcher's output. */
  log: string;
  quote(word: string): string;
  describe(launch: Launch): string;
  state(): ServiceState;
  /** Starts the service as its file describes it now, and at every login. */
  start(): Promise<void>;
  stop(): Promise<void>;
}

interface Answer {
  ok: boolean;
  stdout: string;
  stderr: string;
}

export function ask(program: string, ...args: string[]): Answer {
  const { status, stdout, stderr, error } = childProcess().spawnSync(program, args, { encoding: "utf8" });
  if (!error) return { ok: status === 0, stdout, stderr };
  const hints = ["without a service, have your login start: dotmgr watch -s --poll 60"];
  throw new Problem(`${program} could not be started`, { hints, cause: error });
}

/** Returns what the program printed, and throws if it fails. */
export function order(program: string, ...args: string[]): string {
  const { ok, stdout, stderr } = ask(program, ...args);
  if (ok) return stdout;
  const hints = stderr.split("\n").flatMap((line) => (line ? `${program}: ${line}` : []));
  throw new Problem(`${[program, ...args.slice(0, 2)].join(" ")} failed`, { hints });
}
