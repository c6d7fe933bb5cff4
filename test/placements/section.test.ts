import { describe, expect, test } from "vitest";
import { FILES, fresh } from "../support/fleet.ts";

describe("section", () => {
  const sectioned = () => {
    const host = fresh({ ".bashrc": "mine", [FILES]: ".bashrc section\n" });
    host.write(".bashrc", "theirs", 0o640);
    host.run("-Sl");
    return host;
  };
  test("owns only its region, both ways", () => {
    const host = sectioned();
    expect([host.read(".bashrc"), host.mode(".bashrc")]).toEqual([
      "theirs\n# >>> dotmgr >>>\nmine\n# <<< dotmgr <<<\n",
      0o640,
    ]);
    host.append(".bashrc", "installer\n");
    host.run("status", "--check");
    host.edit(".bashrc", "mine\n", "mine\nmore\n");
    expect(host.run("diff").stdout).toContain("+more");
    host.run("-G");
    expect(host.repo.read(".bashrc")).toBe("mine\nmore");
    host.repo.write(".bashrc", "new\n");
    host.run("-S");
    expect(host.read(".bashrc")).toBe("theirs\n# >>> dotmgr >>>\nnew\n# <<< dotmgr <<<\ninstaller\n");
    host.run("-D", ".bashrc");
    expect(host.read(".bashrc")).toBe("theirs\ninstaller\n");
  });
  test("with damaged markers is an error, and nothing is written", () => {
    const host = sectioned();
    host.edit(".bashrc", "# <<< dotmgr <<<\n", "");
    host.repo.write(".bashrc", "new\n");
    const before = host.snapshot();
    for (const command of ["-Sl", "-G", "check"]) expect(host.fails(command)).toContain("~/.bashrc:2: the markers");
    expect(host.snapshot()).toEqual(before);
  });
});
