import { until } from "./programs.ts";

/** A real terminal, from tmux, that runs one shell command on `host`. */
export function terminal(host, command) {
  const tmux = (...args) => host.exec("tmux", ["-S", `${host.env.TMPDIR}/tmux`, "-f", "/dev/null", ...args]).stdout;
  tmux("new-session", "-d", "-x", "200", "-y", "100", "sh", "-c", `${command}; echo "[exit $?]"; read line`);
  const screen = (...flags) => tmux("capture-pane", "-p", ...flags);
  return {
    screen,
    type: (...keys) => tmux("send-keys", ...keys),
    shows: (text) =>
      until(() => screen().includes(text), text).catch((error) =>
        Promise.reject(new Error(`${error.message}\n${screen()}`)),
      ),
    [Symbol.dispose]: () => tmux("kill-server"),
  };
}
