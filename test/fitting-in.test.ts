import fs from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS } from "../src/cli/table.ts";
import { deployed, FILES, fleet, Machine, PROJECT, scratch } from "./support/fleet.ts";
import { testWith } from "./support/programs.ts";
import { terminal } from "./support/terminal.ts";

const SHELLS = {
  bash: "bash --norc --noprofile",
  zsh: "zsh -f",
  fish: "fish --no-config",
};
const SETUP = {
  bash: "source <(dotmgr completions bash)",
  zsh: `fpath=(${PROJECT}/completions $fpath); autoload -U compinit; compinit -u`,
  fish: "dotmgr completions fish | source",
};
const COMPLETIONS = [
  ["dotmgr stat", "dotmgr status"],
  ["dotmgr -Gs .vi", "dotmgr -Gs .vimrc"],
  ["dotmgr diff ~/.vi", "dotmgr diff ~/.vimrc"],
  ["dotmgr edit two", "dotmgr edit two\\ words"],
  ["dotmgr cat --host ser", "dotmgr cat --host server"],
  ["dotmgr cat --host=des", "dotmgr cat --host=desktop"],
  ["dotmgr tags add gu", "dotmgr tags add gui"],
  ["dotmgr resolve --th", "dotmgr resolve --theirs"],
  ["dotmgr add unman", "dotmgr add unmanaged"],
];

for (const shell of Object.keys(SHELLS)) {
  testWith(shell, "tmux")(`${shell} completes commands, options, managed paths, hosts and tags`, async () => {
    const host = deployed({ ".vimrc": "", "two words": "" });
    for (const name of [".viminfo", "unmanaged"]) host.write(name, "");
    using screen = terminal(host, SHELLS[shell]);
    screen.type(`${SETUP[shell]}; echo re''ady`, "Enter");
    await screen.shows("ready");
    for (const [typed, completed] of COMPLETIONS) {
      screen.type(typed, "Tab");
      await screen.shows(completed);
      expect(screen.screen()).toContain(completed);
      screen.type("C-u");
    }
  });
}

testWith("man")("the man page renders without warnings, and has every command", () => {
  const { stdout, stderr } = new Machine().exec("man", ["--warnings", "-l", `${PROJECT}/dist/dotmgr.1`]);
  expect([stderr, COMMANDS.filter(({ word }) => !stdout.includes(word))]).toEqual(["", []]);
});

testWith("tmux")("colour comes only on a terminal, and not with NO_COLOR", async () => {
  const host = deployed({ ".rc": "" });
  host.write(".rc", "new\x1b]0;title\x07\n");
  expect(host.run("status").stdout).not.toContain("\x1b");
  using screen = terminal(host, "dotmgr diff; echo ---PLAIN; NO_COLOR=1 dotmgr diff");
  await screen.shows("[exit 0]");
  const [coloured, plain] = screen.screen("-e").split("---PLAIN");
  expect(coloured).toContain("\x1b[32m+new\\x1b]0;title\\x07");
  expect(plain).not.toContain("\x1b[32m");
});

testWith("tmux", "script")("a clone shows progress on a terminal", async () => {
  const { remote } = fleet({ ".rc": "x" });
  const host = new Machine();
  using screen = terminal(host, `script -qec "dotmgr -I file://${remote}" log`);
  await screen.shows("[exit 0]");
  expect(host.read("log")).toMatch(/cloning: .*%/);
});

test("a closed pipe is no error", () => {
  const host = deployed({ ".big": "line\n".repeat(100_000) });
  expect(host.exec("bash", ["-o", "pipefail", "-c", "dotmgr cat .big | head -n 1"])).toMatchObject({
    status: 0,
    stdout: "line\n",
    stderr: "",
  });
});

test("a mistyped command or option gets a suggestion", () => {
  expect(new Machine().attempt("stauts").stderr).toContain("did you mean status?");
  expect(new Machine().attempt("status", "--jsn").stderr).toContain("did you mean --json?");
});

test("control characters in names never reach the terminal raw", () => {
  const name = "a\x1b[2J\x9b\n";
  const host = deployed({ [name]: "" });
  host.write(name, "x\n");
  for (const args of [["status"], ["status", "--json"], ["list"], ["diff"], ["-G"], ["history", "-v"]]) {
    const { stdout } = host.run(...args);
    expect([stdout.includes("[2J"), stdout.includes("\x1b"), stdout.includes("\x9b")]).toEqual([true, false, false]);
  }
  expect(JSON.parse(host.run("list", "--json").stdout)).toContain(name);
});

const snippet = (language) =>
  new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "s").exec(fs.readFileSync(`${PROJECT}/docs/editors.md`, "utf8"))[1];
const EDITORS = {
  vim: ["hook.vim", "vim", (file) => ["-N", "-es", "-u", "hook.vim", "-c", "normal Goadded", "-c", "wq", file]],
  nvim: ["hook.lua", "lua", (file) => ["--headless", "-u", "hook.lua", "-c", "normal Goadded", "-c", "wq", file]],
  emacs: [
    "hook.el",
    "elisp",
    (file) => [
      "--batch",
      "-l",
      "./hook.el",
      file,
      "--eval",
      '(progn (goto-char (point-max)) (insert "added\\n") (save-buffer))',
    ],
  ],
};
for (const [editor, [hook, language, args]] of Object.entries(EDITORS)) {
  testWith(editor)(`the manual's save hook works in ${editor}`, () => {
    const outside = `${scratch()}/hosts`;
    const targets = { ".config/my app/$rc": ".config/my app/$rc", "bin/x": "bin/x", hosts: outside };
    const files = Object.fromEntries(Object.keys(targets).map((name) => [name, "first\n"]));
    const host = deployed({ ...files, [FILES]: `/hosts path=${outside}\n` }, "--trust");
    host.write(hook, snippet(language));
    for (const [name, target] of Object.entries(targets)) {
      host.exec(editor, args(target));
      expect(host.repo.read(name)).toBe("first\nadded\n");
    }
    const { stdout, stderr } = host.exec(editor, args(`${scratch()}/unmanaged`));
    expect(stdout + stderr).not.toContain("dotmgr:");
  });
}

testWith("xmllint", "systemd-analyze")("the service examples are well-formed", () => {
  const host = new Machine();
  expect(host.exec("xmllint", ["--noout", "--nonet", `${PROJECT}/services/dotmgr.watch.plist`]).status).toBe(0);
  expect(host.exec("systemd-analyze", ["verify", `${PROJECT}/services/dotmgr-watch.service`])).toMatchObject({
    status: 0,
    stderr: "",
  });
});
