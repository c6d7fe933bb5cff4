/** Runs the command that a message suggests after `label`, as the user would paste it. */
export function followHint(host, message, label) {
  const command = new RegExp(`${label}: (dotmgr .*)`).exec(message)?.[1];
  if (!command) throw new Error(`no hint "${label}" in:\n${message}`);
  // A command through -V obeys the user's settings, and the unusual ones allow no push at all.
  const { status, stderr } = host.exec("sh", ["-c", command], { env: { GIT_CONFIG_NOSYSTEM: "1" } });
  if (status !== 0) throw new Error(`${command} exited ${status}\n${stderr}`);
}

export function syncAll(...hosts) {
  for (const host of hosts) host.run("sync");
}

/** The commands that a message suggests, by the words before them. */
export function suggested(stderr, words) {
  return new RegExp(`${words}[^:\\n]*: dotmgr (.*)`).exec(stderr)[1].split(" ");
}
