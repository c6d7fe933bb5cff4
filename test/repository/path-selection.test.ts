import { expect, test } from "vitest";
import { deployed, Folder, fleet, fresh, Machine, scratch } from "../support/fleet.ts";

test.each(["with space", "größe/日本語", "-rf", "*", ":(top)x", "new\nline", "123", "true"])(
  "the name %j goes all the way",
  (name) => {
    const { laptop, server } = fleet();
    laptop.write(name, "one\n");
    laptop.run("-As", "--", name);
    laptop.append(name, "two\n");
    laptop.run("-Gs", "--", name);
    server.run("-Ssl");
    expect(server.read(name)).toBe("one\ntwo\n");
    laptop.run("-Ds", "--", name);
    server.run("-Ss");
    expect(server.has(name)).toBe(false);
  },
);

test("home and ~/.config may be symlinks", () => {
  const outer = new Folder(scratch());
  outer.link("home", scratch());
  const host = new Machine("laptop", outer.path("home"));
  host.link(".config", scratch());
  fresh({ ".config/app/rc": "one\n" }, host).run("-Sl");
  host.cwd = host.path(".config/app");
  host.append(".config/app/rc", "two\n");
  host.write(".config/app/new", "new\n");
  host.run("-G", "rc");
  host.run("-A", "new");
  expect([host.repo.read(".config/app/rc"), host.repo.read(".config/app/new"), host.isLink(".config")]).toEqual([
    "one\ntwo\n",
    "new\n",
    true,
  ]);
});

test("a path may be given in any of its forms", () => {
  const host = deployed({ ".config/app/rc": "" });
  const name = ".config/app/rc";
  const forms = [name, `~/${name}`, host.path(name), host.stage.path(name), host.repo.path(name), "app/rc", "app", "."];
  host.cwd = host.path(".config");
  for (const form of forms) {
    host.write(name, form);
    host.run("-G", form);
    expect(host.repo.read(name)).toBe(form);
  }
});

test("-G on an unmanaged file prints one line; a missing or outside path is an error", () => {
  const host = deployed();
  host.write(".other", "x\n");
  expect(host.run("-Gs", ".other")).toMatchObject({ stdout: "~/.other is not managed by dotmgr\n", stderr: "" });
  expect(host.fails("-G", ".none")).toContain("no such file");
  expect(host.fails("-A", process.execPath)).toContain("outside your home");
  expect(host.fails("-A", "../x")).toContain("outside your home");
});
