import { childProcess } from "../libraries.ts";

const PATIENCE_MS = 10_000;
const DESKTOP_VARIABLES = ["DISPLAY", "WAYLAND_DISPLAY", "DBUS_SESSION_BUS_ADDRESS"];
const APPLESCRIPT = ["on run argv", "display notification (item 2 of argv) with title (item 1 of argv)", "end run"];

/** The title is dotmgr's own. The body is an argument, never part of a script. */
function notifier(title: string, body: string): [program: string, args: string[]] | undefined {
  if (process.platform === "darwin")
    return ["osascript", [...APPLESCRIPT.flatMap((line) => ["-e", line]), title, body]];
  if (!DESKTOP_VARIABLES.some((name) => process.env[name])) return undefined;
  // notify-send reads backslash escapes in the body, and the desktop reads markup.
  const plain = body.replaceAll("\\", "\\\\").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return ["notify-send", ["--app-name=dotmgr", "--", title, plain]];
}

/** Shows a notification where there is a desktop. It neither waits nor fails. */
export function notifyDesktop(title: string, lines: readonly string[]): void {
  const command = notifier(title, lines.map((line) => line.replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ")).join("\n"));
  if (!command) return;
  try {
    childProcess()
      .spawn(...command, { stdio: "ignore", timeout: PATIENCE_MS, killSignal: "SIGKILL" })
      .on("error", () => {})
      .unref();
  } catch {
    // The log has the same news.
  }
}
