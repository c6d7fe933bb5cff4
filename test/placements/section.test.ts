import { describe, expect, test } from "vitest";
import { deployed, FILES, fleet, fresh, Machine } from "../support/fleet.ts";
import { syncAll as syncing } from "../support/hints.ts";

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

describe("a section is written as its file is", () => {
  const whole = (section) => `theirs\n# >>> dotmgr >>>\n${section}# <<< dotmgr <<<\n`;
  const FORMS = {
    "UTF-8": (text) => Buffer.from(text),
    CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  };
  test.each([
    ["UTF-8", "encoding=utf-16-le-bom", FORMS["UTF-8"]],
    ["UTF-8", "encoding=utf-8-bom", FORMS["UTF-8"]],
    ["UTF-8", "", FORMS["UTF-16"]],
    ["CRLF", "", FORMS["UTF-8"]],
    ["UTF-16", "", FORMS["UTF-8"]],
  ])("in %s, with %j", (form, rule, stored) => {
    const host = fresh({ f: stored("é\n"), [FILES]: `/f section ${rule}\n` });
    host.write("f", FORMS[form]("theirs\n"));
    host.run("-Sl");
    expect(host.bytes("f")).toEqual(FORMS[form](whole("é\n")));
    host.write("f", FORMS[form](whole("é\nnew\n")));
    host.run("-G");
    expect(host.repo.bytes("f")).toEqual(stored("é\nnew\n"));
    host.run("-D", "f");
    expect(host.bytes("f")).toEqual(FORMS[form]("theirs\n"));
  });
  test("and an editor that changes all its line endings changes no other host's", () => {
    const host = deployed({ f: "a\n", [FILES]: "/f section\n" });
    host.write("f", host.read("f").replaceAll("\n", "\r\n"));
    expect([host.run("-G").stdout, host.repo.read("f")]).toEqual(["", "a\n"]);
  });
});

test("a section that a new machine already has is backed up, and reaches no other host", () => {
  const { laptop, remote } = fleet({ ".rc": "ours\n", [FILES]: "/.rc section\n" });
  const framed = (text) => `distro\n# >>> dotmgr >>>\n${text}\n# <<< dotmgr <<<\n`;
  const desktop = new Machine("desktop");
  desktop.write(".rc", framed("old"));
  desktop.run("-I", remote, "--apply");
  syncing(desktop, laptop);
  expect([desktop.read(".rc"), desktop.backups(), laptop.repo.read(".rc")]).toEqual([
    framed("ours"),
    [framed("old")],
    "ours\n",
  ]);
});
