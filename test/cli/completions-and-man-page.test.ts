import { expect } from "vitest";
import { COMMANDS } from "../../src/cli/table.ts";
import { deployed, Machine, PROJECT } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";
import { terminal } from "../support/terminal.ts";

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
