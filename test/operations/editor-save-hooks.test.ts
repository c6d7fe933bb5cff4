import fs from "node:fs";
import { expect } from "vitest";
import { deployed, FILES, PROJECT, scratch } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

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
