import { expect, test } from "vitest";
import { deployed, FILES, fleet, fresh } from "../support/fleet.ts";

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 12345\n`;
const LOCKED = "\0GITCRYPT\0ciphertext";

test.each([
  ["git-lfs", POINTER],
  ["git-crypt", LOCKED],
])("what %s stores never replaces a file, nor keeps it from leaving", (tool, stored) => {
  const host = deployed({ deployed: "good\n" });
  host.write("foreign", "mine\n");
  for (const name of ["deployed", "foreign", "new"]) host.repo.write(name, stored);
  for (const args of [["-Sl"], ["-Sl", "--force"], ["export", "-o", "out.tar"]])
    expect(host.run(...args).stderr).toContain(`install ${tool}`);
  expect([host.read("deployed"), host.read("foreign"), host.has("new"), host.read("out.tar").includes(stored)]).toEqual(
    ["good\n", "mine\n", false, false],
  );
  host.append("deployed", "edit\n");
  host.run("-G");
  expect([host.repo.read("deployed"), host.run("status", "deployed").stdout]).toEqual([
    stored,
    expect.stringContaining("skipped"),
  ]);
  host.run("eject");
  expect([host.isLink("deployed"), host.read("deployed")]).toEqual([false, "good\nedit\n"]);
});

test("nothing is deployed by rules that are locked themselves", () => {
  const host = fresh({ [FILES]: LOCKED, f: "{{ x }}" });
  expect([host.fails("-Sl"), host.has("f")]).toEqual([expect.stringContaining("git-crypt"), false]);
});

function encrypted() {
  const hosts = fleet({}, "--trust");
  hosts.laptop.run("keygen");
  hosts.laptop.write(".token", "classified\n");
  hosts.laptop.run("-A", "--encrypt", ".token");
  return hosts;
}

test("ciphertext whose rule is inactive here is skipped, until the rule is for all", () => {
  const { laptop, server } = encrypted();
  laptop.write(FILES, "##only laptop\n/.token encrypt\n##end\n");
  laptop.run("-G", FILES);
  laptop.run("sync");
  expect([server.run("sync").stderr, server.has(".token")]).toEqual([expect.stringContaining("inactive here"), false]);
  server.write(".config/dotmgr/key.txt", laptop.read(".config/dotmgr/key.txt"));
  server.append(FILES, "/.token encrypt\n");
  server.run("sync");
  expect(server.read(".token")).toBe("classified\n");
});

test("ciphertext without any rule is a dotfile, but replaces no plain text", () => {
  const cipher = encrypted().laptop.repo.read(".token");
  const host = fresh({ ".token": cipher, "store/mail.age": cipher });
  host.write(".token", "mine\n");
  expect([host.fails("-Sl"), host.read(".token"), host.read("store/mail.age")]).toEqual([
    expect.stringContaining("no encrypt rule"),
    "mine\n",
    cipher,
  ]);
  host.run("-Sl", "--force", ".token");
  expect(host.read(".token")).toBe(cipher);
});

test("a template that can't be rendered is not deployed, but a picture beside it is", () => {
  const picture = Buffer.from([0x89, 0, 0x7b, 0x7b]);
  const host = fresh({
    "d/big": `{{ 1 }}\n${"x".repeat(17 << 20)}`,
    "d/nul": "{{ 1 }}\0",
    "d/png": picture,
    [FILES]: "/d/ template\n",
  });
  expect(host.fails("-Sl")).toMatch(/big: a template can't be larger than 16 MiB.*nul: a template can't hold a NUL/s);
  expect([host.files("d"), host.bytes("d/png")]).toEqual([["d/png"], picture]);
  host.run("chattr", "-template", "d/nul");
  host.run("-Sl", "d/nul");
  expect(host.read("d/nul")).toBe("{{ 1 }}\0");
});
