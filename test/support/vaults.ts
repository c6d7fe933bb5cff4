import { FILES, fresh } from "./fleet.ts";

export const SECRET = "hunter2-s3cret";

export function withTemplate(t, more = {}) {
  const host = fresh({ [FILES]: "/t* template\n", t, ...more });
  host.run("trust");
  host.env.PATH = `${host.path("bin")}:${host.env.PATH}`;
  return host;
}

/** A vault that answers until ~/locked exists, and counts its calls. */
export function withVault(t = 'user me\npassword {{ "mail" | pass }}\nend\n', more = {}) {
  const host = withTemplate(t, more);
  host.write(
    "bin/pass",
    `#!/bin/sh\necho call >> ~/calls\n[ -e ~/locked ] && { echo locked >&2; exit 1; }\ncat ~/value\n`,
    0o755,
  );
  host.write("value", `${SECRET}\n`);
  host.run("-Sl");
  return host;
}

export const base64 = (text) => Buffer.from(text).toString("base64");
