import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet, fresh } from "../support/fleet.ts";
import { published } from "../support/history.ts";
import { base64 } from "../support/vaults.ts";

const TOKEN = `ghp_${"a".repeat(36)}`;

describe.each([
  ["a private key", `-----BEGIN OPENSSH ${"PRIVATE"} KEY-----\nabc\n`],
  ["a GitHub token", `token = gh${"p"}_${"a1".repeat(18)}\n`],
])("%s", (what, text) => {
  test("stops -A and -G, until --allow-secret", () => {
    const host = deployed({ ".rc": "one\n" });
    host.write("new", text);
    host.append(".rc", text);
    expect(host.fails("-A", "new")).toMatch(
      new RegExp(`new:1: this looks like ${what}.*--encrypt.*--allow-secret`, "s"),
    );
    expect([host.fails("-G", "--force"), host.git("status", "--porcelain")]).toEqual([
      expect.stringContaining(".rc:2:"),
      "",
    ]);
    host.run("-G", "--allow-secret");
    host.edit(".rc", "one", "two");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(`two\n${text}`);
  });
});

test("a secret that an app has saved anew stays out of diff, messages and the repository", () => {
  const host = fresh({ [FILES]: "/t template\n", t: 'pw "{{ "cat" | secret: "value" }}"\n', ".rc": "one\n" });
  host.write("value", "hun/ter2&x");
  host.run("-Sl", "--trust");
  host.write("t", 'pw "hun\\/ter2\\u0026x"\n');
  host.append(".rc", `Authorization: Basic ${base64("me:hun/ter2&x")}\n`);
  host.write("new", Buffer.from("\ufeffhttps://me:hun%2Fter2%26x@host\n", "utf16le"));
  const { stdout, stderr } = host.attempt("diff");
  expect([stdout.includes("Basic <redacted>\n"), (stdout + stderr).includes("ter2")]).toEqual([true, false]);
  expect(host.fails("-G", ".rc")).toContain(".rc:2: this looks like a secret from your vault");
  expect(host.fails("-A", "new")).toContain("new:1: this looks like a secret from your vault");
  expect([host.fails("-G", "t").includes("ter2"), host.git("status", "--porcelain")]).toEqual([false, ""]);
});

test("the secret fields of a _json answer are known, however the template uses them, and its other fields are not", () => {
  const host = fresh({ [FILES]: "/t template\n", t: '{{ "cat" | secret_json: "item" | to_json }}\n' });
  const fields = [{ type: "CONCEALED", label: "door", value: "open sesame" }];
  const login = { username: "alice", password: "hun/ter2" };
  host.write("item", JSON.stringify({ id: "a1b2c3d4e5f6", login, fields, extra: "k9x7q2m4z8w1" }));
  host.run("-Sl", "--trust");
  const stopped = ["hun%2Fter2", "open sesame", "k9x7q2m4z8w1", "alice door a1b2c3d4e5f6"].map((text) => {
    host.write("new", `${text}\n`);
    return host.attempt("-A", "new").status;
  });
  expect(stopped).toEqual([1, 1, 1, 0]);
});

test("a token that was put into the repository by hand is not committed unasked", () => {
  const { laptop, remote } = fleet({ ".old": `${TOKEN}\n` });
  laptop.repo.write(".new", `x\n${TOKEN.replace("aa", "bb")}\n`);
  laptop.repo.append(".old", "harmless\n");
  expect([laptop.fails("sync"), published(remote).match(/ghp_bb|harmless/g)]).toEqual([
    expect.stringContaining(".new:2: this looks like a GitHub token, so it was not committed"),
    ["harmless"],
  ]);
  laptop.run("sync", "--allow-secret");
  laptop.write(".allowed", TOKEN);
  laptop.run("-A", "--allow-secret", ".allowed");
  laptop.run("sync");
  expect(laptop.git("status", "--porcelain")).toBe("");
});
