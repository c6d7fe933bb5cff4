// Compares dotmgr with GNU Stow, dotdrop and an empty Node program. Usage: npm run bench -- [SIZE...]
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";

const DOTMGR = join(import.meta.dirname, "../bin/dotmgr.js");
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 1000, 10000];
const scratch = mkdtempSync(join(tmpdir(), "dotmgr-bench-"));
const installed = (program) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

const nameOf = (number) => `.config/app${Math.floor(number / 20)}/file${number}.conf`;

/** About 2 KB; one file in five has blocks. */
function textOf(number) {
  const lines = Array.from({ length: 50 }, (_, line) => `option_${line} = value ${number} of some setting\n`);
  if (number % 5 === 0) lines.splice(10, 0, "##only work\n", "a = 1\n", "##else\n", "a = 2\n", "##end\n");
  return `# file ${number}\n${lines.join("")}`;
}

/** The environment is built from nothing, so NODE_EXTRA_CA_CERTS, which slows Node's start, is unset. */
function timed(home, source, [program, ...args]) {
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    USER: "bench",
    LANG: "C.UTF-8",
    DOTMGR_HOST: "bench",
    DOTMGR_REPO: source,
  };
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { cwd: home, env, stdio: ["ignore", "ignore", "pipe"] });
  const elapsed = performance.now() - start;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} exited ${status}\n${stderr}`);
  return elapsed;
}

/** The contestants take turns, so that a slow moment of the machine hits them all. */
function medians(rounds, contestants) {
  const times = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contestants)) times[name].push(measure(round));
  }
  const median = (list) =>
    list
      .filter((time) => time !== undefined)
      .sort((a, b) => a - b)
      .find((_, at, all) => at === all.length >> 1);
  return Object.fromEntries(Object.entries(times).map(([name, list]) => [name, median(list)]));
}

function measure(size) {
  const root = join(scratch, String(size));
  const source = join(root, "stow/files");
  for (let number = 0; number < size; number++) write(join(source, nameOf(number)), textOf(number));
  write(join(source, ".config/dotmgr/tags.conf"), "bench: work\n");
  const dotdrop = {
    config: { dotpath: source, create: true, backup: true, banner: false },
    dotfiles: { d: { src: ".config", dst: "~/.config" } },
    profiles: { bench: { dotfiles: ["d"] } },
  };
  write(join(root, "dotdrop.yaml"), JSON.stringify(dotdrop));
  write(join(root, "empty.js"), "");

  const homeOf = (tool) => join(root, `home-${tool}`);
  const commands = {
    dotmgr: [process.execPath, DOTMGR, "-Sl"],
    ...(installed("stow") && { stow: ["stow", "--no-folding", "-d", dirname(source), "-t", homeOf("stow"), "files"] }),
    ...(installed("dotdrop") && {
      dotdrop: ["dotdrop", "install", "-f", "-c", join(root, "dotdrop.yaml"), "-p", "bench"],
    }),
  };
  const emptyHome = (tool) => {
    rmSync(homeOf(tool), { recursive: true, force: true });
    mkdirSync(homeOf(tool));
    spawnSync("sync");
  };
  const each = (prepare) =>
    Object.fromEntries(
      Object.entries(commands).map(([tool, command]) => [
        tool,
        (round) => {
          if (tool === "dotdrop" && round >= (size > 1000 ? 1 : 3)) return undefined;
          prepare(tool);
          return timed(homeOf(tool), source, command);
        },
      ]),
    );

  const first = medians(size > 1000 ? 5 : 9, {
    ...each(emptyHome),
    node() {
      emptyHome("node");
      return timed(homeOf("node"), source, [process.execPath, join(import.meta.dirname, "floor.cjs")]);
    },
  });
  for (const tool of Object.keys(commands)) {
    if (readFileSync(join(homeOf(tool), nameOf(size - 1)), "utf8") !== textOf(size - 1))
      throw new Error(`${tool} did not deploy`);
  }
  const idle = medians(
    size > 1000 ? 7 : 21,
    each(() => {}),
  );
  const home = homeOf("dotmgr");
  const save = medians(41, {
    node: () => timed(home, source, [process.execPath, join(root, "empty.js")]),
    dotmgr(round) {
      appendFileSync(join(home, nameOf(0)), `edit = ${round}\n`);
      return timed(home, source, [process.execPath, DOTMGR, "-G", nameOf(0)]);
    },
  });
  if (!readFileSync(join(source, nameOf(0)), "utf8").endsWith("edit = 40\n")) throw new Error("-G did not record");

  const peak = () => {
    write(
      join(root, "peak.js"),
      `process.on("exit", () => require("fs").writeFileSync(__filename + ".kb", String(process.resourceUsage().maxRSS)));`,
    );
    timed(home, source, [process.execPath, "--require", join(root, "peak.js"), DOTMGR, "-Sl"]);
    return Number(readFileSync(join(root, "peak.js.kb"), "utf8")) / 1024;
  };
  emptyHome("dotmgr");
  const memory = [peak(), peak()];
  if (readdirSync(join(home, ".config")).length < size / 20) throw new Error("dotmgr did not deploy");
  return { first, idle, save, memory };
}

const ms = (time) => (time === undefined ? "-" : `${Math.round(time).toLocaleString("en")} ms`);
const ratio = (time, other, name) => (other === undefined ? "-" : `${(time / other).toFixed(2)} × ${name}`);

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
  console.log("| Files | Run | dotmgr | stow | dotdrop | Node alone | Ratio |\n|---:|---|---:|---:|---:|---:|---|");
  for (const size of sizes) {
    const { first, idle, save, memory } = measure(size);
    const row = (...cells) => console.log(`| ${[size.toLocaleString("en"), ...cells].join(" | ")} |`);
    row("`-G file`", ms(save.dotmgr), "", "", ms(save.node), ratio(save.dotmgr, save.node, "Node"));
    row(
      "`-Sl`, nothing to do",
      ms(idle.dotmgr),
      ms(idle.stow),
      ms(idle.dotdrop),
      "",
      ratio(idle.dotmgr, idle.stow, "stow"),
    );
    row(
      "first `-Sl`",
      ms(first.dotmgr),
      ms(first.stow),
      ms(first.dotdrop),
      ms(first.node),
      ratio(first.dotmgr, first.stow, "stow"),
    );
    row("peak memory: first, nothing to do", memory.map((mb) => `${Math.round(mb)} MB`).join(", "), "", "", "", "");
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
