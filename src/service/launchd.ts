import { setTimeout as sleep } from "node:timers/promises";
import { LAUNCHD_AGENT } from "../files/names.ts";
import { Problem } from "../problem.ts";
import { shellWord } from "../text/shell.ts";
import { ask, type Launch, MARK, order, type ServiceManager } from "./service-manager.ts";

const LABEL = LAUNCHD_AGENT.replace(/\.plist$/, "");
/** launchd kills a job 20 seconds after asking it to end. */
const STOP_PATIENCE_MS = 25_000;

function quote(text: string): string {
  if (/(?![\t\n\r])\p{Cc}/u.test(text))
    throw new Problem(`a launchd agent can't hold the control character in ${text}`);
  return `<string>${text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`)}</string>`;
}

function describe({ command, environment }: Launch, log: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<!-- ${MARK} -->
<plist version="1.0">
<dict>
  <key>Label</key>${quote(LABEL)}
  <key>ProgramArguments</key>
  <array>
${command.map((word) => `    ${quote(word)}`).join("\n")}
  </array>
  <key>EnvironmentVariables</key>
  <dict>
${environment.map(([name, value]) => `    <key>${name}</key>${quote(value)}`).join("\n")}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>30</integer>
  <key>StandardOutPath</key>${quote(log)}
  <key>StandardErrorPath</key>${quote(log)}
</dict>
</plist>
`;
}

export function launchd(home: string): ServiceManager {
  const file = `${home}/Library/LaunchAgents/${LAUNCHD_AGENT}`;
  const log = `${home}/Library/Logs/dotmgr.log`;
  const domain = `gui/${process.getuid?.()}`;
  const target = `${domain}/${LABEL}`;
  const print = () => ask("launchctl", "print", target);
  const stop = async (): Promise<void> => {
    if (!print().ok) return;
    // It may return, even with a failure, while the job is still ending.
    ask("launchctl", "bootout", target);
    for (const deadline = Date.now() + STOP_PATIENCE_MS; print().ok; await sleep(200))
      if (Date.now() > deadline)
        throw new Problem("launchd did not stop the service", { hints: [`stop it: launchctl bootout ${target}`] });
  };
  return {
    file,
    links: [],
    log: `tail ${shellWord(log)}`,
    quote,
    describe: (launch) => describe(launch, log),
    state() {
      const { ok, stdout } = print();
      return { running: /^\s*state = running$/m.test(stdout), startsAtLogin: ok };
    },
    async start() {
      await stop();
      order("launchctl", "enable", target);
      order("launchctl", "bootstrap", domain, file);
    },
    stop,
  };
}
