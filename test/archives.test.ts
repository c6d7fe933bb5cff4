import { expect, test } from "vitest";
import { readArchive } from "../src/archives/read.ts";
import { Problem } from "../src/problem.ts";
import { link, tarball } from "./support/archives.ts";
import { deployed, Folder, Machine, scratch } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";

const MAKERS = {
  tar: "tar cf a top",
  gzip: "tar czf a top",
  zstd: "tar c top | zstd > a",
  xz: "tar cJf a top",
  bzip2: "tar cjf a top",
  zip: "zip -qry a.zip top && mv a.zip a",
};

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

  testWith(program)(`a damaged archive of ${program} is read or refused, and a cut one is refused`, async () => {
    const host = new Machine();
    host.write(`top/${"long-".repeat(30)}`, Array.from({ length: 200 }, (_, at) => at).join());
    host.link("top/link", "run");
    host.exec("sh", ["-c", command]);
    const sound = host.bytes("a");
    const outcome = (bytes) => {
      host.write("b", bytes);
      return readArchive(host.path("b"), 0).then(
        () => "read",
        (error) => (error instanceof Problem ? "refused" : error),
      );
    };
    const length = Math.min(sound.length, 2500);
    for (let at = 0; at < length; at += Math.ceil(length / 60) | 1) {
      expect(await outcome(sound.map((byte, place) => (place === at ? ~byte : byte)))).toMatch(/read|refused/);
      if (at % 512 !== 0 || at === 0) expect([at, await outcome(sound.subarray(0, at))]).toEqual([at, "refused"]);
    }
  });
}

testWith("tar")("strip counts folders as GNU tar does", async () => {
  const host = new Machine();
  host.write(
    "a",
    tarball({
      PKGBUILD: "",
      "./bin/f": "",
      "././g": "",
      "top/sub/./h": "",
      "./i": { type: "Link", linkpath: "./bin/f" },
    }),
  );
  host.exec("sh", ["-c", "gzip -d < a > plain"]);
  for (const strip of [0, 1, 2, 3]) {
    const into = new Folder(scratch());
    host.exec("tar", ["xf", "plain", "-C", into.root, `--strip-components=${strip}`]);
    const names = (await readArchive(host.path("plain"), strip)).all().map(({ name }) => name);
    expect([strip, names.sort()]).toEqual([strip, into.files().sort()]);
  }
});

testWith("zstd")("an archive that unpacks without end is given up", async () => {
  const host = new Machine();
  host.exec("sh", ["-c", "head -c 600000000 /dev/zero | zstd -1 > a"]);
  await expect(readArchive(host.path("a"), 0)).rejects.toThrow("more than 256 MiB");
});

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
