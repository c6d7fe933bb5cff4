// Does the commits of a dotfile repository to one home, with only `dotmgr sync`, and looks for them in another.
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import ignore from "ignore";
import { DOTMGR } from "./samples.mjs";

const COMMITS = Number(process.env.BENCH_COMMITS ?? 50);
const [LINK, RUNNABLE, SUBMODULE] = ["120000", "100755", "160000"];
const REPOSITORYS_OWN = /^(readme|licen[sc]e)[^/]*$|^\.(github|gitmodules|gitattributes|git-crypt)(\/|$)/i;
/** The last keeps a repository from giving dotmgr hooks or scripts to run. */
const NO_DOTFILE = /^[^.]|^\.gitignore$|(^|\/)(\.\.|\.git)(\/|$)|^\.(config|local\/share)\/dotmgr(\/|$)/;
/** Not dotmgr's own table, which would agree with whatever dotmgr passes over. */
const LITTER =
  /(^|\/)(\.DS_Store|Thumbs\.db|\.netrwhist|[^/]*_history|(node_modules|__pycache__|\.?cache)\/.*)$|(~|\.(sw[op]|bak|orig|log|pyc|zwc|pid|db|sqlite3?))$/;

/** From best to worst. A commit fares as its worst file does. */
const OUTCOMES = {
  arrived: "Arrived",
  litter: "Litter passed over",
  outside: "Adds outside",
  held: "Held, command works",
  failed: "Failed",
};
const worst = (outcomes) => Object.keys(OUTCOMES).findLast((each) => outcomes.includes(each)) ?? "arrived";

/** A git directory, seen as the files that it puts into a home. */
class History {
  constructor(argument) {
    const [folder, ...mappings] = argument.split(":");
    this.folder = resolve(process.env.INIT_CWD ?? ".", folder);
    this.mappings = (mappings.length > 0 ? mappings : [".=."]).map((mapping) => mapping.split("="));
    if (this.mappings.some(({ length }) => length !== 2))
      throw new Error(`${argument}: expected SUBFOLDER=HOME_FOLDER`);
    this.title = basename(this.folder.replace(/\/(repo|\.git)$/, ""));
    this.blobs = new Map();
  }
  git(...args) {
    const { status, stdout, stderr } = spawnSync("git", ["-C", this.folder, ...args], { maxBuffer: 2 ** 30 });
    if (status !== 0) throw new Error(`git ${args.join(" ")} exited ${status}\n${stderr}`);
    return stdout;
  }
  /** Oldest first. The first is the start, and is not replayed. */
  commits() {
    return String(this.git("rev-list", "--first-parent", "--reverse", `-${COMMITS + 1}`, "HEAD"))
      .trim()
      .split("\n");
  }
  nameOf(path) {
    if (REPOSITORYS_OWN.test(path)) return undefined;
    return this.mappings
      .filter(([from]) => !posix.relative(from, path).startsWith("../"))
      .map(([from, to]) => posix.join(to, posix.relative(from, path)))
      .find((name) => !NO_DOTFILE.test(name));
  }
  /** By name in home. A file whose blob a partial copy lacks is left out. */
  filesAt(commit) {
    const files = new Map();
    for (const line of String(this.git("ls-tree", "-rlz", commit))
      .split("\0")
      .slice(0, -1)) {
      const [, mode, id, size, path] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(line);
      const name = this.nameOf(path);
      if (!name || mode === SUBMODULE || size === "BAD") continue;
      if (!this.blobs.has(id)) this.blobs.set(id, this.git("cat-file", "blob", id));
      files.set(name, { mode, id, bytes: this.blobs.get(id) });
    }
    return files;
  }
  renames(parent, commit) {
    const words = String(
      this.git("diff-tree", "-r", "-z", "-M", "--name-status", "--diff-filter=R", parent, commit),
    ).split("\0");
    const renames = [];
    for (let at = 0; at + 2 < words.length; at += 3)
      renames.push([this.nameOf(words[at + 1]), this.nameOf(words[at + 2])]);
    return renames;
  }
}

function entryAt(path) {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

class Home {
  constructor(root, host) {
    this.path = join(root, host);
    this.saves = 0;
    mkdirSync(this.path, { recursive: true });
    this.env = {
      PATH: process.env.PATH,
      HOME: this.path,
      USER: "bench",
      LANG: "C.UTF-8",
      DOTMGR_HOST: host,
      // A replayed .gitconfig may name programs for git to run.
      GIT_CONFIG_GLOBAL: "/dev/null",
      GIT_ALLOW_PROTOCOL: "file",
      GIT_AUTHOR_NAME: "bench",
      GIT_AUTHOR_EMAIL: "bench@example.org",
      GIT_COMMITTER_NAME: "bench",
      GIT_COMMITTER_EMAIL: "bench@example.org",
    };
  }
  spawn(program, ...args) {
    return spawnSync(program, args, { cwd: this.path, env: this.env, encoding: "utf8", maxBuffer: 2 ** 30 });
  }
  dotmgr(...args) {
    return this.spawn(process.execPath, DOTMGR, ...args);
  }
  /** Runs a command line that dotmgr has printed. */
  paste(command) {
    const script = `node=$1 program=$2; dotmgr() { "$node" "$program" "$@"; }; ${command}`;
    return this.spawn("sh", "-c", script, "sh", process.execPath, DOTMGR);
  }
  unsettled() {
    return JSON.parse(this.dotmgr("status", "--json").stdout || '{"files":[]}').files.filter(
      ({ state }) => state !== "clean",
    );
  }
  /** Without `file`, whether there is none of that name. */
  has(name, file) {
    const path = join(this.path, name);
    const entry = entryAt(path);
    if (!file) return !entry || entry.isDirectory();
    if (!entry) return false;
    if (file.mode === LINK) return this.linkTexts(path).includes(String(file.bytes));
    if (!existsSync(path) || !statSync(path).isFile()) return false;
    const runs = (statSync(path).mode & 0o100) !== 0;
    return runs === (file.mode === RUNNABLE) && readFileSync(path).equals(file.bytes);
  }
  /** A managed link may stand behind one to the stage. */
  linkTexts(path) {
    if (!entryAt(path).isSymbolicLink()) return [];
    const text = readlinkSync(path);
    const next = resolve(dirname(path), text);
    return next.startsWith(this.path) && entryAt(next)?.isSymbolicLink() ? [text, readlinkSync(next)] : [text];
  }
  /** Editors save in two ways, which take turns: through the link, and by renaming a new file over it. */
  save(name, file, old) {
    const path = join(this.path, name);
    const mode = file.mode === RUNNABLE ? 0o755 : 0o644;
    mkdirSync(dirname(path), { recursive: true });
    if (file.mode === LINK || !old || old.mode === LINK) {
      rmSync(path, { force: true, recursive: true });
      if (file.mode === LINK) symlinkSync(file.bytes, path);
      else writeFileSync(path, file.bytes, { mode });
    } else if (old.id === file.id) chmodSync(path, mode);
    else if (this.saves++ % 2 === 0) {
      writeFileSync(path, file.bytes);
      if (old.mode !== file.mode) chmodSync(path, mode);
    } else {
      writeFileSync(`${path}.saving`, file.bytes, { mode });
      renameSync(`${path}.saving`, path);
    }
  }
  /** A folder goes with its last file, unless the commit puts another there. */
  removeEmptyFolders(name) {
    for (let folder = dirname(name); folder !== "."; folder = dirname(folder)) {
      const path = join(this.path, folder);
      if (entryAt(path)?.isDirectory() && readdirSync(path).length === 0) rmdirSync(path);
    }
  }
}

const isSame = (a, b) => a?.id === b?.id && a?.mode === b?.mode;
const isWithin = (folder, name) => `${name}/`.startsWith(`${folder}/`);
const complaint = ({ stderr }) => stderr.trim().split("\n").slice(0, 6).join(" / ");

/** What a user would give to -A for this file: its program's folder, or else the file. */
const subjectOf = (name) => /^(\.config\/|\.local\/(share\/)?)?[^/]+/.exec(name)[0];

function isLitter(name, files) {
  const ignores = ([path, { bytes }]) =>
    basename(path) === ".gitignore" &&
    isWithin(dirname(path), name) &&
    ignore()
      .add(String(bytes))
      .ignores(posix.relative(dirname(path), name));
  return LITTER.test(name) || [...files].some(ignores);
}

/** Two homes and their remote. */
class Replay {
  constructor(root) {
    [this.a, this.b] = [new Home(root, "a"), new Home(root, "b")];
    this.remote = join(root, "remote.git");
    this.files = new Map();
    this.followed = new Set();
    /** What an earlier commit has failed to bring, which is not held against a later one that leaves it alone. */
    this.behind = new Set();
  }

  start(files) {
    const { a, b, remote } = this;
    a.spawn("git", "init", "--bare", "--initial-branch=main", remote);
    this.change(files, []);
    const runs = [a.dotmgr("-I", remote), this.add([...files.keys()]), a.dotmgr("sync")];
    runs.push(b.dotmgr("-I", remote, "--apply"), b.dotmgr("tags", "add", "other"), b.dotmgr("sync"));
    const complaints = runs.filter(({ status }) => status !== 0).map(complaint);
    return this.settle([...complaints, ...this.sync()], new Map());
  }

  commit(files, renames) {
    const before = this.files;
    this.change(files, renames);
    return this.settle(this.sync(), before);
  }

  change(files, renames) {
    const { a } = this;
    const old = new Map(this.files);
    const gone = [...old.keys()].filter((name) => !files.has(name));
    const moves = renames.filter(
      // mv can't put a file below its own old name, or in the place of its folder.
      ([from, to]) =>
        gone.includes(from) && files.has(to) && !gone.some((name) => isWithin(name, to) || isWithin(to, name)),
    );
    for (const name of gone) if (!moves.some(([from]) => from === name)) rmSync(join(a.path, name), { force: true });
    for (const [from, to] of moves) {
      mkdirSync(dirname(join(a.path, to)), { recursive: true });
      renameSync(join(a.path, from), join(a.path, to));
      old.set(to, old.get(from));
    }
    for (const [name, file] of files) if (!isSame(file, old.get(name))) a.save(name, file, old.get(name));
    for (const name of gone) a.removeEmptyFolders(name);
    for (const name of this.behind) if (!isSame(files.get(name), this.files.get(name))) this.behind.delete(name);
    this.names = [...new Set([...files.keys(), ...gone])];
    this.files = files;
  }

  add(names) {
    const subjects = new Set(names.map(subjectOf));
    for (const subject of subjects) if (!this.files.has(subject)) this.followed.add(subject);
    return this.a.dotmgr("-A", ...subjects);
  }

  /** Returns the complaints. */
  sync() {
    const runs = [this.a, this.b].map((home) => home.dotmgr("sync"));
    return runs.filter(({ status }) => status !== 0).map((run) => `sync exited ${run.status}: ${complaint(run)}`);
  }

  missing() {
    const isEverywhere = (name) => [this.a, this.b].every((home) => home.has(name, this.files.get(name)));
    return this.names.filter((name) => !this.behind.has(name) && !isEverywhere(name));
  }

  /** Does what a user would about each file that has not arrived. */
  settle(complaints, before) {
    const findings = [];
    const note = (outcome, names, why) => names.length > 0 && findings.push({ outcome, names, why });
    const arrivedOf = (names) => {
      const missing = this.missing();
      return names.filter((name) => !missing.includes(name));
    };
    const isOutside = (name) => !this.followed.has(subjectOf(name));

    const outside = this.missing().filter((name) => isOutside(name) && !before.has(name));
    if (outside.length > 0) {
      this.add(outside);
      this.sync();
      note("outside", arrivedOf(outside), "new outside the followed folders; arrived after -A");
    }

    const entries = this.missing().length > 0 ? this.a.unsettled() : [];
    for (const { path, state, problem, command, hints = [] } of entries) {
      const names = this.missing().filter((name) => isWithin(path, name));
      if (names.length === 0 || !command) continue;
      // Other hints take the change back or ignore it.
      const takings = hints.flatMap((hint) => /^take[^:]*: (dotmgr .*)/.exec(hint)?.[1] ?? []);
      for (const line of new Set([command, ...takings])) {
        const run = this.a.paste(line);
        this.sync();
        const works = arrivedOf(names).length === names.length;
        if (works) note(state === "held" ? "held" : "failed", names, `${state}: ${problem}; arrived after ${line}`);
        else complaints.push(`${state}: ${problem}; ${line} did not bring it: ${complaint(run)}`);
        if (works) break;
      }
    }

    const isPassedOver = (name) =>
      isLitter(name, this.files) && this.b.has(name, undefined) && this.a.has(name, this.files.get(name));
    note("litter", this.missing().filter(isPassedOver), "litter, or named by a .gitignore");
    const lost = this.missing().filter((name) => !isPassedOver(name));
    const deleted = lost.filter((name) => !this.files.has(name) && isOutside(name));
    note("failed", deleted, "deleted outside the followed folders, which takes -Dr");
    const unexplained = lost.filter((name) => !deleted.includes(name));
    note("failed", unexplained, "no command of status brings it");
    if (lost.length > 0) this.catchUp(lost);
    for (const name of this.missing()) this.behind.add(name);
    return { outcome: worst(findings.map(({ outcome }) => outcome)), findings, complaints };
  }

  /** So that one failure is not counted again at each later edit of the file. */
  catchUp(names) {
    for (const name of names) {
      if (this.files.has(name)) this.a.dotmgr("-A", "--force", "--allow-secret", name);
      else {
        this.a.dotmgr("-D", "-r", name);
        rmSync(join(this.a.path, name), { force: true });
      }
    }
    this.sync();
  }
}

function tell(label, { findings, complaints }) {
  for (const { outcome, names, why } of findings) {
    const more = names.length > 3 ? ` and ${names.length - 3} more` : "";
    console.log(`- ${label} ${outcome}: ${names.slice(0, 3).join(", ")}${more}: ${why}`);
  }
  for (const text of complaints) console.log(`- ${label} said: ${text}`);
}

function replayHistory(root, history) {
  const commits = history.commits();
  const homes = new Replay(root);
  const results = [];
  tell(`${history.title} start`, homes.start(history.filesAt(commits[0])));
  for (const [at, commit] of commits.slice(1).entries()) {
    const [before, files] = [homes.files, history.filesAt(commit)];
    const changed = [...before.keys(), ...files.keys()].filter((name) => !isSame(before.get(name), files.get(name)));
    if (changed.length === 0) continue;
    const result = homes.commit(files, history.renames(commits[at], commit));
    tell(`${history.title} ${commit.slice(0, 8)}`, result);
    results.push({ ...result, onlyEdits: changed.every((name) => before.has(name) && files.has(name)) });
  }
  return { title: `${history.title} at ${commits.at(-1).slice(0, 8)}`, results };
}

function row({ title, results }) {
  const count = (outcome) => results.filter((result) => result.outcome === outcome).length;
  const share = (whole) => (whole === 0 ? "-" : `${((100 * count("arrived")) / whole).toFixed(1)}%`);
  return [
    title,
    results.length,
    results.filter(({ onlyEdits }) => !onlyEdits).length,
    ...Object.keys(OUTCOMES).map(count),
    share(results.length),
    share(results.length - count("litter") - count("outside")),
  ];
}

export function replay(scratch, sources) {
  if (sources.length === 0) throw new Error("usage: npm run bench -- replay GIT_DIR[:SUBFOLDER=HOME_FOLDER]...");
  // Under a stricter one every new file would be private, and held.
  process.umask(0o022);
  const replays = sources.map((source, at) => replayHistory(join(scratch, String(at)), new History(source)));
  const all = { title: "All", results: replays.flatMap(({ results }) => results) };
  const head = ["Commits", "Add, delete or move", ...Object.values(OUTCOMES), "Of all", "Less litter and outside"];
  console.log(`\n| Repository | ${head.join(" | ")} |\n|---|${"---:|".repeat(head.length)}`);
  for (const each of [...replays, all]) console.log(`| ${row(each).join(" | ")} |`);
}
