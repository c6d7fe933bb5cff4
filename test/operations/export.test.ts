import { expect, test } from "vitest";
import { deployed, Folder, fresh, scratch } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";
import { REPOSITORY } from "../support/samples.ts";

function unpacked(host, ...args) {
  const folder = new Folder(scratch());
  const { status, stderr } = host.exec("bash", [
    "-o",
    "pipefail",
    "-c",
    `dotmgr export "$@" | tar xp -C "${folder.root}"`,
    "bash",
    ...args,
  ]);
  expect(status, stderr).toBe(0);
  return Object.assign(folder, { stderr });
}

testWith("tar")("export serves another host its files, modes included, and no secret unasked", () => {
  const host = fresh(REPOSITORY);
  host.repo.chmod(".rc", 0o700);
  host.repo.link("link", ".rc");
  host.run("keygen", "--trust");
  host.write("sealed", "classified");
  host.run("-A", "--encrypt", "sealed");
  const server = unpacked(host, "--host", "server");
  expect([server.read("link"), server.read("there"), server.read(`${"long/".repeat(60)}größe`)]).toEqual([
    "##only server\ns\n##else\n#l\n##end\n",
    "m",
    "x",
  ]);
  expect([".rc", ".ssh", ".ssh/config"].map((name) => server.mode(name))).toEqual([0o755, 0o700, 0o600]);
  expect([
    ["gui", "part", "token", "sealed"].filter((name) => server.has(name)),
    server.stderr.match(/left out/g).length,
  ]).toEqual([[], 3]);
  const all = unpacked(host, "--secrets");
  expect([all.read("token"), all.read("sealed"), all.mode("token")]).toEqual(["classified", "classified", 0o600]);
});

test("equal repositories give equal bytes, and a fault gives no tar", () => {
  const [one, other] = [fresh(REPOSITORY), deployed(REPOSITORY)];
  for (const host of [one, other]) host.run("export", "-o", "out.tar");
  expect(one.bytes("out.tar").equals(other.bytes("out.tar"))).toBe(true);
  expect(other.fails("export", "-o", ".rc")).toContain("is no tar file");
  expect(other.fails("export", "-n", "-o", "none/out.tar")).toContain("~/none: there is no such folder");
  one.repo.write("bad", "##only\n##end\n");
  expect(one.attempt("export")).toMatchObject({ status: 1, stdout: "" });
});
