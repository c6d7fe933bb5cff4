import type { Handler } from "../commands/request.ts";

export interface Option {
  name: string;
  letter?: string;
  /** The placeholder of its value, if it takes one. */
  value?: string;
  summary: string;
}

export interface Command {
  word: string;
  letter?: string;
  /** As help shows them. Brackets mark the optional ones, and `...` one that may repeat. */
  operands: string;
  summary: string;
  options: Option[];
  /** All that follows the command is an operand, whatever it looks like. */
  passThrough?: true;
  load(): Promise<{ run: Handler }>;
}

export const COMMON_OPTIONS: Option[] = [
  { name: "dry-run", letter: "n", summary: "say what would be done, and change nothing" },
  { name: "force", summary: "let the command's own side win, after a backup" },
  { name: "bootstrap", letter: "b", summary: "read the configuration from the repository, not from home" },
  { name: "host", value: "NAME", summary: "act as this host" },
  { name: "verbose", letter: "v", summary: "list every file, and show stack traces" },
  { name: "quiet", letter: "q", summary: "print only problems" },
  { name: "help", letter: "h", summary: "show help, also for one command" },
  { name: "version", summary: "show the version" },
];

const PUBLISHING: Option[] = [
  { name: "commit", letter: "c", summary: "commit these files" },
  { name: "sync", letter: "s", summary: "commit, rebase onto the remote and push" },
  { name: "message", letter: "m", value: "TEXT", summary: "the commit message" },
];

export const COMMANDS: Command[] = [
  {
    word: "init",
    letter: "I",
    operands: "[URL]",
    summary: "clone your repository, or start a new one",
    options: [{ name: "apply", summary: "also run -Sl" }],
    load: () => import("../commands/init.ts"),
  },
  {
    word: "add",
    letter: "A",
    operands: "PATH...",
    summary: "put files or folders into the repository, and link them",
    options: PUBLISHING,
    load: () => import("../commands/add.ts"),
  },
  {
    word: "specialize",
    letter: "S",
    operands: "[PATH...]",
    summary: "write this host's form of the repository to the stage",
    options: [
      { name: "link", letter: "l", summary: "link home to the stage" },
      { name: "sync", letter: "s", summary: "pull first" },
    ],
    load: () => import("../commands/specialize.ts"),
  },
  {
    word: "generalize",
    letter: "G",
    operands: "[PATH...]",
    summary: "carry your edits back to the repository",
    options: PUBLISHING,
    load: () => import("../commands/generalize.ts"),
  },
  {
    word: "delete",
    letter: "D",
    operands: "[PATH...]",
    summary: "remove links and stage files; all of them if no path is given",
    options: [
      { name: "rm", letter: "r", summary: "delete from the repository too; -c and -s imply it" },
      { name: "keep", summary: "leave a regular file in home" },
      ...PUBLISHING,
    ],
    load: () => import("../commands/delete.ts"),
  },
  {
    word: "git",
    letter: "V",
    operands: "[ARGUMENT...]",
    summary: "run git in the repository",
    options: [],
    passThrough: true,
    load: () => import("../commands/git.ts"),
  },
  {
    word: "query",
    letter: "Q",
    operands: "",
    summary: "print a path",
    options: [
      { name: "repository", letter: "r", summary: "the repository's" },
      { name: "tags", letter: "t", summary: "the tag file's" },
    ],
    load: () => import("../commands/query.ts"),
  },
];
