import { expect, test } from "vitest";
import { link, MAKERS, tarball } from "../support/archives.ts";
import { deployed, scratch } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

for (const [program, command] of Object.entries(MAKERS)) {
  testWith(program)(`import archive reads what "${command}" makes`, () => {
    const host = deployed();
    host.write(`top/${"long-".repeat(30)}/größe`, "text");
    host.write("top/run", "", 0o755);
    host.link("top/link", "run");
    host.exec("sh", ["-c", command]);
    host.run("import", "archive", "a", "--to", "~/.app", "--strip", "1");
    host.run("-Sl");
    expect([host.read(`.app/${"long-".repeat(30)}/größe`), host.mode(".app/run"), host.target(".app/link")]).toEqual([
      "text",
      0o755,
      "run",
    ]);
  });
}

test("a missing decompressor is named", () => {
  const host = deployed();
  host.write("a", Buffer.from("28b52ffd045800000000000000", "hex"));
  host.env.PATH = scratch();
  expect(host.fails("import", "archive", "a", "--to", "d")).toContain("compressed with zstd, which is not installed");
});

test.each([
  ["a path that climbs", tarball({ ok: "", "a/../../x": "" }), "would leave its folder"],
  ["an absolute path", tarball({ "/x": "" }), "would leave its folder"],
  ["a link that leads out", tarball({ "a/l": link("../../x") }), "would lead out"],
  ["a link that leads out through another", tarball({ "a/up": link(".."), l: link("a/up/..") }), "would lead out"],
  ["an entry behind a link", tarball({ l: link("a"), "l/x": "" }), "lies inside l"],
  ["too many bytes", tarball({ big: { size: 2 ** 30 } }), "more than 256 MiB"],
  [
    "too many entries",
    tarball(Object.fromEntries(Array.from({ length: 50_001 }, (_, at) => [`d${at}/`, { type: "Directory" }]))),
    "more than 50000 entries",
  ],
  ["only folders", tarball({ "d/": { type: "Directory" } }), "holds no file"],
  ["a missing end", tarball({ a: "x".repeat(5000) }).subarray(0, 60), "no sound"],
  ["other content", Buffer.from("<html>".repeat(200)), "no sound"],
])("an archive with %s is refused whole", (_, bytes, message) => {
  const host = deployed();
  host.write("a", bytes);
  expect([host.fails("import", "archive", "a", "--to", "d"), host.repo.has("d")]).toEqual([
    expect.stringContaining(message),
    false,
  ]);
});
