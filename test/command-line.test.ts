import { expect, test } from "vitest";
import { deployed, Folder, fresh, Machine, scratch, TAGS } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";

test.each([
  [""],
  ["-X"],
  ["-SG"],
  ["-A"],
  ["-Dc"],
  ["-Dr"],
  ["-Gl"],
  ["-Q"],
  ["-S --host"],
  ["-S --link=no"],
  ["-I a b"],
  ["-G a b c"],
  ["nonsense"],
  ["-S --constructor"],
])("dotmgr %s is wrong usage", (line) => {
  const { status, stdout, stderr } = new Machine().attempt(...line.split(" ").filter(Boolean));
  expect([status, stdout, stderr.startsWith("dotmgr: ")]).toEqual([2, "", true]);
});

test("help and version need no repository", () => {
  const host = new Machine();
  expect(host.run("--help").stdout).toMatch(/Start here.*-I URL.*##only.*DOTMGR_REPO/s);
  expect(host.run("add", "-h").stdout).toContain("Usage: dotmgr -A, add PATH...");
  expect(host.run("--version").stdout).toMatch(/^dotmgr \d+\.\d+\.\d+\n$/);
  expect(host.fails("-S")).toContain("dotmgr -I URL");
  expect(host.files()).toEqual([]);
});

test("words do what letters do", () => {
  const host = new Machine();
  host.run("init");
  host.write(".rc", "one\n");
  host.run("add", ".rc");
  host.append(".rc", "two\n");
  host.run("generalize", ".rc");
  host.run("delete", ".rc");
  expect(host.run("specialize", "--link", "--quiet").stdout).toBe("");
  expect(host.read(".rc")).toBe("one\ntwo\n");
});

test("-S without -l leaves home alone", () => {
  const host = fresh({ ".rc": "x\n" });
  host.run("-Sb");
  expect([host.stage.has(".rc"), host.has(".rc")]).toEqual([true, false]);
});

test("-Q prints the places, which the environment overrides", () => {
  const host = deployed();
  expect(host.run("-Qr").stdout + host.run("-Qt").stdout + host.run("-Qtb").stdout).toBe(
    `${host.repo.root}\n${host.path(TAGS)}\n${host.repo.path(TAGS)}\n`,
  );
  host.env.XDG_DATA_HOME = "/xdg";
  expect(host.run("-Qr").stdout).toBe(`${host.repo.root}\n`);
  expect(new Machine().exec("dotmgr", ["-Qr"], { env: { XDG_DATA_HOME: "/xdg" } }).stdout).toBe(
    "/xdg/dotmgr/repository\n",
  );
});

test("repository, stage and tags may live anywhere, and each stage has its own state", () => {
  const [host, places] = [new Machine(), new Folder(scratch())];
  places.write("repo/.rc", "##only a\nx\n##end\n");
  places.write("tags", "laptop: a\n");
  Object.assign(host.env, {
    DOTMGR_REPO: places.path("repo"),
    DOTMGR_STAGE: places.path("one"),
    DOTMGR_TAG_CONF: places.path("tags"),
  });
  host.run("-Sl");
  host.env.DOTMGR_STAGE = places.path("two");
  host.run("-S", "--host=other");
  expect([host.read(".rc"), places.read("two/.rc")]).toEqual(["##only a\nx\n##end\n", "##only a\n#x\n##end\n"]);
  host.env.DOTMGR_STAGE = places.path("repo/stage");
  expect(host.fails("-S")).toContain("must not contain");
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

testWith("vim")("vim's save hook carries an edit back", () => {
  const host = deployed({
    ".vimrc": '" rc\nautocmd BufWritePost ~/.* !dotmgr -G %\n""only server\nset mouse=\n""end\n',
  });
  host.write(".other", "");
  for (const backupcopy of ["auto", "yes", "auto,breaksymlink"]) {
    const args = [
      "-N",
      "-es",
      "-u",
      "~/.vimrc",
      "-c",
      `set backupcopy=${backupcopy}`,
      "-c",
      `normal Go" ${backupcopy}`,
      "-c",
      "wq",
    ];
    expect(host.exec("vim", [...args, ".vimrc"]).status).toBe(0);
    expect(host.repo.read(".vimrc")).toMatch(new RegExp(`\nset mouse=\n.*${backupcopy}\n$`, "s"));
    expect(host.isLink(".vimrc")).toBe(true);
    expect(host.exec("vim", [...args, ".other"]).status).toBe(0);
  }
});

test("-G warns when its message is a file", () => {
  expect(deployed({ ".a": "", ".b": "" }).run("-G", ".a", ".b").stderr).toContain("taken for a commit message");
});
