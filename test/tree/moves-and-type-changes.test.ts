import { describe, expect, test } from "vitest";
import { deployed, FILES, Folder, fresh, scratch } from "../support/fleet.ts";

describe("a file that leaves or moves", () => {
  test.each(["ignore", "path=.new"])("with %s is cleaned up, unless it was edited", (rule) => {
    const host = deployed({ ".a": "a\n", ".b": "b\n" });
    host.append(".b", "edit\n");
    host.repo.write(FILES, `.a ${rule}\n.b ${rule.replace("new", "other")}\n`);
    expect(host.fails("-Sl")).toMatch(/~\/.b: .*has an edit, so it was kept/);
    expect([host.has(".a"), host.has(".new"), host.read(".b")]).toEqual([false, rule !== "ignore", "b\nedit\n"]);
    host.run("undo");
    expect([host.read(".a"), host.has(".new")]).toEqual(["a\n", false]);
    host.run("-G");
    host.run("-Sl");
    expect([host.has(".b"), host.repo.read(".b")]).toEqual([false, "b\nedit\n"]);
  });
});

test("a file may become a folder and a folder a file, in one run", () => {
  const host = deployed({ a: "file\n", "b/c/d": "inner\n" });
  host.repo.remove("a");
  host.repo.remove("b");
  host.repo.write("a/x", "inner\n");
  host.repo.write("b", "file\n");
  host.run("-Sln");
  host.run("-Sl");
  expect([host.read("a/x"), host.read("b")]).toEqual(["inner\n", "file\n"]);
});

test("a link that becomes a folder is not written through", () => {
  const outside = new Folder(scratch());
  const host = fresh();
  host.repo.link("a", outside.root);
  host.run("-Sl");
  host.repo.remove("a");
  host.repo.write("a/x", "x\n");
  host.run("-Sl");
  expect([host.read("a/x"), outside.files()]).toEqual(["x\n", []]);
});

test.each(["template", "encrypt"])("a renamed file waits for its %s rule", (attribute) => {
  const host = deployed();
  host.run("keygen");
  host.write(".a", "{{ 1 }}");
  host.run("-Ac", `--${attribute}`, ".a");
  const text = host.read(".a");
  host.git("mv", ".a", ".b");
  for (const _ of [1, 2]) expect(host.fails("-Sl")).toContain(`looks like .a renamed, but lacks its ${attribute}`);
  expect([host.read(".a"), host.has(".b")]).toEqual([text, false]);
  host.edit(FILES, "/.a", "/.b");
  host.run("-Sl");
  expect([host.has(".a"), host.read(".b")]).toEqual([false, text]);
});
