import fs from "node:fs";
import { expect, test } from "vitest";
import { deployed, fleet, fresh, Machine } from "../support/fleet.ts";

test("empty and binary files come and go unchanged", () => {
  const binary = Buffer.from([0, 255, 10, 13, 0, 128]);
  const host = deployed({ ".empty": "", ".bin": binary });
  expect([host.read(".empty"), host.bytes(".bin")]).toEqual(["", binary]);
  host.write(".bin", binary.toReversed());
  host.run("-G");
  expect([...host.repo.bytes(".bin")]).toEqual([...binary.toReversed()]);
});

test("a symlink in the repository is the same symlink in home, and flows back", () => {
  const host = fresh({ ".config/profile": "p\n" });
  host.repo.link(".zprofile", ".config/profile");
  host.run("-Sl");
  expect(host.target(".zprofile")).toBe(".config/profile");
  host.append(".zprofile", "q\n");
  host.run("-G", ".zprofile");
  expect(host.repo.read(".config/profile")).toBe("p\nq\n");
  host.remove(".zprofile");
  host.link(".zprofile", "elsewhere");
  host.run("-G");
  expect(host.repo.target(".zprofile")).toBe("elsewhere");
});

test("a submodule's files are cloned and deployed", () => {
  const plugin = fresh({ "plugin.vim": "one\n" });
  const { laptop, remote } = fleet();
  const server = new Machine("server");
  for (const host of [laptop, server]) host.write(".gitconfig", '[protocol "file"]\nallow = always\n');
  laptop.git("submodule", "add", plugin.repo.root, ".vim/p");
  laptop.publish({});
  server.run("-I", remote, "--apply");
  expect([server.read(".vim/p/plugin.vim"), server.has(".vim/p/.git"), server.has(".gitmodules")]).toEqual([
    "one\n",
    false,
    false,
  ]);
  server.append(".vim/p/plugin.vim", "two\n");
  expect(server.run("-Gc").stderr).toContain("submodule");
});

test("a file over 16 MiB is copied as it is, both ways", () => {
  const large = Buffer.concat([Buffer.from("##only server\nx\n##end\n"), Buffer.alloc(16 << 20, "line\n")]);
  const host = fresh();
  host.repo.write("large", large);
  expect(host.run("-Sl").stderr).toContain("larger than 16 MiB");
  expect(host.bytes("large").equals(large)).toBe(true);
  host.append("large", "more\n");
  host.run("-G");
  expect(fs.statSync(host.repo.path("large")).size).toBe(large.length + 5);
});
