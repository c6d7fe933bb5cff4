import { expect } from "vitest";
import { readArchive } from "../../src/archives/read.ts";
import { Problem } from "../../src/problem.ts";
import { MAKERS, tarball } from "../support/archives.ts";
import { Folder, Machine, scratch } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

for (const [program, command] of Object.entries(MAKERS)) {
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
