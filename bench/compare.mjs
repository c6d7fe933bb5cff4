// Compares dotmgr with GNU Stow, dotdrop and an empty Node program.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { DOTMGR, ms, nameOf, textOf, timed, usage, write } from "./samples.mjs";

const installed = (program) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;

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

function measure(scratch, size) {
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

  const peak = () => usage(home, source, ["-Sl"]).megabytes;
  emptyHome("dotmgr");
  const memory = [peak(), peak()];
  if (readdirSync(join(home, ".config")).length < size / 20) throw new Error("dotmgr did not deploy");
  return { first, idle, save, memory };
}

const ratio = (time, other, name) => (other === undefined ? "-" : `${(time / other).toFixed(2)} × ${name}`);

export function compare(scratch, sizes) {
  console.log("| Files | Run | dotmgr | stow | dotdrop | Node alone | Ratio |\n|---:|---|---:|---:|---:|---:|---|");
  for (const size of sizes) {
    const { first, idle, save, memory } = measure(scratch, size);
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
}
