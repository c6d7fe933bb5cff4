import { describe, expect, test } from "vitest";
import { deployed } from "../support/fleet.ts";
import { untidy } from "../support/untidy.ts";

describe("diff", () => {
  test("labels what -G would record and what -S would change", () => {
    const hunk = (...lines) => ["--- a/diverged", "+++ b/diverged", "@@ -1,3 +1,3 @@", ...lines];
    expect(untidy().run("diff", "diverged").stdout.trimEnd().split("\n")).toEqual([
      "# -G would record: ~/diverged",
      ...hunk("-one", "+mine", " two", " theirs"),
      "# -S would change: ~/diverged",
      ...hunk(" mine", " two", "-three", "+theirs"),
    ]);
  });
  test("shows both sides of a conflict, and nothing for a file in step", () => {
    const host = untidy();
    expect(host.run("diff", "conflict").stdout).toMatch(
      /edited here.*\+mine.*in the repository.*\+theirs.*dotmgr resolve conflict/s,
    );
    expect(host.run("diff", "clean", "unlinked").stdout).toBe("");
  });
  test.each([10, 3000])("is a patch that git applies, for %i rewritten lines", (count) => {
    const lines = (word) => Array.from({ length: count }, (_, at) => `${word} ${at}`).join("\n");
    const host = deployed({ ".rc": lines("old") });
    host.write(".rc", lines("new"));
    host.write("patch", host.run("diff").stdout);
    host.git("apply", host.path("patch"));
    expect(host.repo.read(".rc")).toBe(lines("new"));
  });
  test("names binary and mode changes", () => {
    const host = deployed({ ".bin": "\0a", ".sh": "" });
    host.write(".bin", "\0b");
    host.chmod(".sh", 0o755);
    expect(host.run("diff").stdout).toMatch(/binary.*mode 644 becomes 755/s);
  });
});
