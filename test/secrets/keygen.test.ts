import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { CONFIG, Folder, fresh, LOCAL, Machine, scratch } from "../support/fleet.ts";

describe("keygen", () => {
  test.each(["an absolute path", "..", "a shipped link"])("leaves home by %s only with trust", (way) => {
    const [outside, host] = [new Folder(scratch()), new Machine()];
    const folder = { "an absolute path": outside.root, "..": relative(host.root, outside.root) }[way] ?? "~/door";
    fresh({ [CONFIG]: `[age]\nidentity = ${folder}/new/key\n` }, host).repo.link("door", outside.root);
    host.run("-Sl");
    expect([host.fails("keygen"), outside.has("new")]).toEqual([expect.stringContaining("not trusted"), false]);
    host.run("keygen", "--trust");
    expect(outside.files()).toEqual(["new/key"]);
  });

  test("goes where local.ini says, without trust", () => {
    const [outside, host] = [new Folder(scratch()), fresh()];
    host.write(LOCAL, `[age]\nidentity = ${outside.path("key")}\n`);
    host.run("keygen");
    expect(outside.files()).toEqual(["key"]);
  });

  test.each([
    [".local/share/dotmgr/repository/key", "repository folder"],
    [".local/share/dotmgr/repository/.git/key", "repository folder"],
    [".local/share/dotmgr/state/default/key", "state folder"],
    ["shipped", "the repository has a file"],
    [".ssh/id_ed25519", "ssh-keygen"],
  ])("never makes a key in %s", (identity, reason) => {
    const host = fresh({ shipped: "", [CONFIG]: `[age]\nidentity = ~/${identity}\n` });
    expect([host.fails("keygen", "--trust"), host.has(identity)]).toEqual([expect.stringContaining(reason), false]);
  });
});
