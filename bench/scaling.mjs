// Time and memory at one and at ten times the usual amount of each thing that a home can have much of.
import { appendFileSync, chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ms, nameOf, textOf, timed, usage, write } from "./samples.mjs";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const TAGS = ".config/dotmgr/tags.conf";
const RULES = ".config/dotmgr/files.conf";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const dotfiles = (count) => Object.fromEntries(times(count, (at) => [nameOf(at), textOf(at)]));

/** A scratch home, and a repository that is level with its remote. */
class Home {
  constructor(root, files) {
    rmSync(root, { recursive: true, force: true });
    this.home = join(root, "home");
    this.source = join(root, "repository");
    mkdirSync(this.home, { recursive: true });
    for (const [name, text] of Object.entries({ [TAGS]: "bench: work\n", ...files }))
      write(join(this.source, name), text);
    this.git(["init", "--bare", "--initial-branch=main", join(root, "remote.git")]);
    this.git(["init", "--initial-branch=main"]);
    this.git(["config", "gc.auto", "0"]);
    this.git(["add", "."]);
    this.git(["commit", "-m", "start"]);
    this.git(["remote", "add", "origin", join(root, "remote.git")]);
    this.git(["push", "-u", "origin", "main"]);
  }
  git(args, input) {
    timed(this.home, this.source, ["git", "-C", this.source, ...args], input);
  }
  run(...args) {
    return usage(this.home, this.source, args);
  }
  /** Changes a live file, runs the command, and makes sure that the repository has changed too. */
  saving(name, change, ...args) {
    const before = readFileSync(join(this.source, name), "utf8");
    writeFileSync(join(this.home, name), change(readFileSync(join(this.home, name), "utf8")));
    const used = this.run(...args);
    if (readFileSync(join(this.source, name), "utf8") === before) throw new Error(`${args[0]} did not record ${name}`);
    return used;
  }
}

const appended = (text) => `${text}edit = ${text.length}\n`;
const first = (home) => home.run("-Sl");
const idle = (home) => home.run("-Sl");
const status = (home) => home.run("status");
const check = (home) => home.run("check");
const save = (home) => home.saving(nameOf(0), appended, "-G", nameOf(0));
const sync = (home) => home.saving(nameOf(0), appended, "sync");

/** Signatures of files that were just written are not trusted, so the next run would read them all again. */
function settle(home) {
  for (let round = 0; round < 2; round++) home.run("-Sl");
}

function addPrivateFiles(home, count) {
  for (let at = 0; at < count; at++) {
    const path = join(home.home, "private", nameOf(at));
    write(path, textOf(at));
    chmodSync(path, 0o600);
  }
  return home.run("-A", "private");
}

function addCommits(home, count) {
  const commit = (at) => {
    const text = `${textOf(1)}commit = ${at}\n`;
    const parent = at === 0 ? "from refs/heads/main^0\n" : "";
    return `commit refs/heads/main\ncommitter b <b@example.org> ${1e9 + at} +0000\ndata 1\nc\n${parent}M 644 inline ${nameOf(1)}\ndata ${text.length}\n${text}\n`;
  };
  home.git(["fast-import", "--quiet"], times(count, commit).join(""));
  home.git(["reset", "--hard"]);
  home.git(["push"]);
}

/** Copies one real run to earlier seconds, each as a command of its own. */
function addRuns(home, count) {
  home.run("-Sl");
  save(home);
  const state = join(home.home, ".local/share/dotmgr/state");
  const runs = join(state, readdirSync(state)[0], "runs");
  const stamps = readdirSync(runs).map(Number).sort();
  const run = readFileSync(join(runs, String(stamps.at(-1))), "latin1");
  for (let at = 1; at <= count; at++) {
    const stamp = stamps[0] - at * 1000;
    appendFileSync(join(runs, String(stamp)), run.replace(/(?<="group":")\d{13}/g, stamp), "latin1");
  }
}

const textBlock = (at) => `##only work\nkey${at} = 1\n##else\nkey${at} = 2\n##end\nshared${at} = 1\n`;
const jsonBlock = (at) => `  ////only other\n  "hidden${at}": 1,\n  ////end\n  "shared${at}": 1,\n`;

function withNewKeys(text, count) {
  const keys = Object.fromEntries(times(count, (at) => [`${at % 2 ? "new" : "hidden"}${at}`, 2]));
  return JSON.stringify({ ...JSON.parse(text), ...keys }, undefined, 2);
}

const DEPLOY_AND_LOOK = [
  ["first `-Sl`", first],
  [undefined, settle],
  ["idle `-Sl`", idle],
  ["`status`", status],
  ["`check`", check],
];

/** Each has its usual amount, its repository's files, and steps that run in order. Only the named ones are shown. */
const DIMENSIONS = {
  files: {
    usual: 500,
    files: (count) => ({ ...dotfiles(count), [RULES]: "*.conf mode=600\n" }),
    steps: [...DEPLOY_AND_LOOK, ["`-G file`", save], ["`sync`", sync]],
  },
  rules: {
    usual: 500,
    files: (count) => ({ ...dotfiles(count), [RULES]: times(count, (at) => `/${nameOf(at)} mode=600\n`).join("") }),
    steps: [...DEPLOY_AND_LOOK],
  },
  "private-files": {
    usual: 500,
    files: () => ({}),
    steps: [
      [undefined, first],
      ["`-A folder`", addPrivateFiles],
    ],
  },
  blocks: {
    usual: 150,
    files: (count) => ({ rc: times(count, textBlock).join("") }),
    steps: [
      ["first `-Sl`", first],
      [
        "`-G file`, an edit in each",
        (home) => home.saving("rc", (text) => text.replace(/^(key\d+) = 1/gm, "$1 = 3"), "-G", "rc"),
      ],
      ["`blocks`", (home) => home.run("blocks")],
    ],
  },
  "json-blocks": {
    usual: 150,
    files: (count) => ({ "a.json": `{\n${times(count, jsonBlock).join("")}  "last": 1\n}\n` }),
    steps: [
      ["first `-Sl`", first],
      [
        "`-G file`, as many new keys",
        (home, count) => home.saving("a.json", (text) => withNewKeys(text, count), "-G", "a.json"),
      ],
    ],
  },
  hosts: {
    usual: 10,
    files: (count) => ({
      ...dotfiles(200),
      [TAGS]: `bench: work\n${times(count - 1, (at) => `host${at}: tag${at}\n`).join("")}`,
    }),
    steps: [
      [undefined, first],
      ["`check`", check],
      ["`blocks`", (home) => home.run("blocks")],
      ["`-G file`", save],
      ["`sync`", sync],
    ],
  },
  commits: {
    usual: 1000,
    files: () => dotfiles(100),
    steps: [
      [undefined, addCommits],
      ["first `-Sl`", first],
      ["`status`", status],
      ["`sync`", sync],
    ],
  },
  runs: {
    usual: 200,
    files: () => dotfiles(100),
    steps: [
      [undefined, addRuns],
      ["`-G file`", save],
      ["`undo`", (home) => home.run("undo")],
      ["`history`", (home) => home.run("history")],
      ["`sync`", sync],
    ],
  },
};

const median = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];

/** For each step, its figures at one and at ten times the usual amount. The two take turns. */
function measure(scratch, { usual, files, steps }) {
  const rounds = times(ROUNDS, () =>
    [usual, usual * 10].map((count) => {
      const home = new Home(join(scratch, "scaling"), files(count));
      return steps.map(([, step]) => step(home, count));
    }),
  );
  return steps.flatMap(([label], at) => {
    if (label === undefined) return [];
    const of = (figure) => [0, 1].map((size) => median(rounds.map((round) => round[size][at][figure])));
    return { label, elapsed: of("elapsed"), cpu: of("cpu"), megabytes: of("megabytes") };
  });
}

export function scaling(scratch, wanted) {
  const unknown = wanted.find((name) => !Object.hasOwn(DIMENSIONS, name));
  if (unknown) throw new Error(`${unknown} is none of ${Object.keys(DIMENSIONS).join(", ")}`);
  console.log("| Grows | Run | Time, 1 × | Time, 10 × | Ratio | CPU, 1 × and 10 × | Memory, 1 × and 10 × |");
  console.log("|---|---|---:|---:|---:|---:|---:|");
  for (const name of wanted.length > 0 ? wanted : Object.keys(DIMENSIONS)) {
    const dimension = DIMENSIONS[name];
    for (const { label, elapsed, cpu, megabytes } of measure(scratch, dimension)) {
      const cells = [
        `${name}, from ${dimension.usual.toLocaleString("en")}`,
        label,
        ...elapsed.map(ms),
        (elapsed[1] / elapsed[0]).toFixed(1),
        cpu.map(ms).join(", "),
        megabytes.map((size) => `${Math.round(size)} MB`).join(", "),
      ];
      console.log(`| ${cells.join(" | ")} |`);
    }
  }
}
