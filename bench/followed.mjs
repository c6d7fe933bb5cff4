// What following costs: the same files in two homes, of which one follows their folders.
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { DOTMGR, ms, nameOf, textOf, timed, usage, write } from "./samples.mjs";

const FILES = 10000;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
const LITTER = 5000;
const UNMANAGED = "notes/todo.txt";

/** Each layout names the files, and the folders that are followed. */
const LAYOUTS = {
  "one-folder": {
    nameOf: (number) => nameOf(number).replace(".config/", ".config/all/"),
    folderOf: () => ".config/all",
  },
  "many-folders": { nameOf, folderOf: dirname },
};

/** A scratch home that has the files, and is level with its remote. */
class Home {
  constructor(root, layout, follows) {
    this.home = join(root, "home");
    this.source = join(root, "repository");
    this.trace = join(root, "trace");
    const names = Array.from({ length: FILES }, (_, number) => layout.nameOf(number));
    const rules = [...new Set(names.map(layout.folderOf))].map((folder) => `/${folder}/ follow\n`);
    this.saved = names[1];
    for (const [number, name] of names.entries()) write(join(this.source, name), textOf(number));
    write(join(this.source, ".config/dotmgr/tags.conf"), "bench: work\n");
    write(join(this.source, ".config/dotmgr/files.conf"), follows ? rules.join("") : "");
    write(join(this.home, UNMANAGED), "");
    const git = (...args) => this.spawn("git", "-C", this.source, ...args);
    git("init", "--initial-branch=main");
    git("config", "gc.auto", "0");
    git("add", ".");
    git("commit", "-m", "start");
    git("clone", "--bare", "--shared", ".", join(root, "remote.git"));
    git("remote", "add", "origin", join(root, "remote.git"));
    git("push", "-u", "origin", "main");
    this.run("-Sl");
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
    return usage(this.home, this.source, args);
  }
  save(round) {
    appendFileSync(join(this.home, this.saved), `edit = ${round}\n`);
    const used = this.run("-G", this.saved);
    if (!readFileSync(join(this.source, this.saved), "utf8").endsWith(`edit = ${round}\n`))
      throw new Error("-G did not record");
    return used;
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
  ["`sync`, nothing to do", (home) => home.run("sync")],
  ["`-G` of a managed file", (home, round) => home.save(round)],
  ["`-G` of an unmanaged file outside", (home) => home.run("-G", UNMANAGED)],
];

/** The homes take turns, also at going first, so that a slow moment of the machine hits both. */
function medians(homes, measure) {
  const times = new Map(homes.map((home) => [home, []]));
  for (let round = 0; round < ROUNDS; round++)
    for (const home of round % 2 === 0 ? homes : homes.toReversed()) times.get(home).push(measure(home, round));
  const median = (home, key) =>
    times
      .get(home)
      .map((used) => used[key])
      .sort((a, b) => a - b)[ROUNDS >> 1];
  return ["elapsed", "cpu"].map((key) => homes.map((home) => median(home, key)));
}

export function followed(scratch, chosen) {
  process.umask(0o022);
  const canTrace = spawnSync("strace", ["-o", "/dev/null", "true"]).status === 0;
  console.log("| Layout | Run | Time: unfollowed, followed | Ratio | CPU | Ratio |\n|---|---|---:|---:|---:|---:|");
  for (const title of chosen.length > 0 ? chosen : Object.keys(LAYOUTS)) {
    const layout = LAYOUTS[title];
    if (!layout) throw new Error(`${title}: the layouts are ${Object.keys(LAYOUTS).join(" and ")}`);
    const root = join(scratch, "followed");
    const homes = [false, true].map((follows) => new Home(join(root, follows ? "on" : "no"), layout, follows));
    const row = (...cells) => console.log(`| ${[title, ...cells].join(" | ")} |`);
    for (const [run, measure] of RUNS) {
      const cells = ([without, following]) => [`${ms(without)}, ${ms(following)}`, (following / without).toFixed(2)];
      row(run, ...medians(homes, measure).flatMap(cells));
    }
    row("system calls into litter", canTrace ? homes[1].callsIntoLitter() : "needs strace", "", "", "");
    rmSync(root, { recursive: true });
  }
}
