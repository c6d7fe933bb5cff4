// What following costs: the same files in two homes, of which one follows their folders.
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { DOTMGR, ms, nameOf, textOf, timed, write } from "./samples.mjs";

const FILES = 10000;
const LITTER = 5000;
const UNMANAGED = "notes/todo.txt";

/** Each layout names the files, and the folders that a user would give to -A. */
const LAYOUTS = {
  "1 folder": { nameOf: (number) => nameOf(number).replace(".config/", ".config/all/"), folderOf: () => ".config/all" },
  "500 folders": { nameOf, folderOf: dirname },
};

/** A scratch home that has taken the files with -A, and is level with its remote. */
class Home {
  constructor(root, layout, follows) {
    this.home = join(root, "home");
    this.source = join(root, "repository");
    this.trace = join(root, "trace");
    const names = Array.from({ length: FILES }, (_, number) => layout.nameOf(number));
    this.saved = names[1];
    for (const [number, name] of names.entries()) write(join(this.home, name), textOf(number));
    write(join(this.home, UNMANAGED), "");
    mkdirSync(this.source);
    this.spawn("git", "init", "--bare", "--initial-branch=main", join(root, "remote.git"));
    this.run("-I", join(root, "remote.git"));
    this.spawn("git", "-C", this.source, "config", "gc.auto", "0");
    this.run("-A", ...(follows ? [] : ["--no-follow"]), ...new Set(names.map(layout.folderOf)));
    for (let number = 0; number < LITTER; number++)
      write(join(this.home, dirname(this.saved), `node_modules/package${number % 250}/${number}.js`), "");

    const added = `${dirname(this.saved)}/added.conf`;
    write(join(this.home, added), "added\n");
    // Signatures of files that were just written are not trusted, so the first runs read them all again.
    for (let round = 0; round < 3; round++) this.run("sync");
    if (existsSync(join(this.source, added)) !== follows)
      throw new Error(`sync ${follows ? "did not take" : "took"} a new file`);
  }
  spawn(...command) {
    return timed(this.home, this.source, command);
  }
  run(...args) {
    return this.spawn(process.execPath, DOTMGR, ...args);
  }
  save(round) {
    appendFileSync(join(this.home, this.saved), `edit = ${round}\n`);
    const elapsed = this.run("-G", this.saved);
    if (!readFileSync(join(this.source, this.saved), "utf8").endsWith(`edit = ${round}\n`))
      throw new Error("-G did not record");
    return elapsed;
  }
  /** The system calls of a sync, git's included, that open the litter's folder or name anything in it. */
  callsIntoLitter() {
    this.spawn("strace", "-f", "-e", "trace=%file", "-o", this.trace, process.execPath, DOTMGR, "sync");
    const calls = readFileSync(this.trace, "utf8").split("\n");
    const folder = join(this.home, dirname(this.saved));
    const opens = (call, path) => /\bopen/.test(call) && call.includes(`"${path}"`);
    if (!calls.some((call) => opens(call, folder))) throw new Error("the trace shows no walk");
    const litter = `${folder}/node_modules`;
    return calls.filter((call) => opens(call, litter) || call.includes(`${litter}/`)).length;
  }
}

const RUNS = [
  ["`sync`, nothing to do", 15, (home) => home.run("sync")],
  ["`-G` of a managed file", 41, (home, round) => home.save(round)],
  ["`-G` of an unmanaged file outside", 41, (home) => home.run("-G", UNMANAGED)],
];

/** The homes take turns, also at going first, so that a slow moment of the machine hits both. */
function medians(homes, rounds, measure) {
  const times = new Map(homes.map((home) => [home, []]));
  for (let round = 0; round < rounds; round++)
    for (const home of round % 2 === 0 ? homes : homes.toReversed()) times.get(home).push(measure(home, round));
  return homes.map((home) => times.get(home).sort((a, b) => a - b)[rounds >> 1]);
}

export function followed(scratch) {
  process.umask(0o022);
  const canTrace = spawnSync("strace", ["-o", "/dev/null", "true"]).status === 0;
  console.log("| Added as | Run | Unfollowed | Followed | Ratio |\n|---|---|---:|---:|---:|");
  for (const [title, layout] of Object.entries(LAYOUTS)) {
    const root = join(scratch, "followed");
    const homes = [false, true].map((follows) => new Home(join(root, follows ? "on" : "no"), layout, follows));
    const row = (...cells) => console.log(`| ${[title, ...cells].join(" | ")} |`);
    for (const [run, rounds, measure] of RUNS) {
      const [without, following] = medians(homes, rounds, measure);
      row(run, ms(without), ms(following), (following / without).toFixed(2));
    }
    row("system calls into litter", "", canTrace ? homes[1].callsIntoLitter() : "needs strace", "");
    rmSync(root, { recursive: true });
  }
}
