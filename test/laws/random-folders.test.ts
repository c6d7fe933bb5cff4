import fs from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../support/arbitraries.ts";
import { gitObjects, joining } from "../support/fleet.ts";
import { following, text } from "../support/following.ts";

const FOLDERS = ["nvim", "nvim/lua", "nvim/x/y"];

/** Each takes a host, one of its files and a free name. */
const MOVES = {
  add: (host, _, free) => host.write(free, text(free)),
  edit: (host, file, free) => host.append(file, `mark ${free}\n`),
  "save by rename": (host, file, free) => host.replace(file, `${host.read(file)}mark ${free}\n`),
  delete: (host, file) => host.remove(file),
  move: (host, file, free) => {
    fs.mkdirSync(dirname(host.path(free)), { recursive: true });
    fs.renameSync(host.path(file), host.path(free));
  },
  "dotmgr mv": (host, file, free) => host.attempt("mv", file, free),
  litter: (host, _, free) => host.write(`${free}.log`, "litter\n"),
};

const step = fc.record({
  host: fc.nat(2),
  action: fc.oneof(fc.constantFrom(...Object.keys(MOVES)), fc.constantFrom("sync", "sync", "-G", "-Gs", "-Ssl")),
  at: fc.nat(30),
});

test("whatever three hosts add, delete and move, they end alike, with every line that nobody deleted, and no litter", () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 25 }), (steps) => {
      const { laptop, server, remote } = following();
      const hosts = [laptop, server, joining(remote, "desktop")];
      const filesOf = (host) => host.files("nvim").filter((name) => !name.endsWith(".log"));
      const linesIn = (host, names) =>
        names.flatMap((name) => host.read(name).match(/^(mark .*|.* line 0 .*)$/gm) ?? []);
      const wanted = new Set(linesIn(laptop, filesOf(laptop)));
      const deleted = new Set();

      const act = ({ host: index, action, at }, number) => {
        const host = hosts[index];
        if (!(action in MOVES)) return void host.attempt(action);
        const files = filesOf(host).filter((name) => action !== "delete" || !host.read(name).includes("font"));
        const file = files[at % files.length];
        if (!file) return;
        if (action === "delete") for (const line of linesIn(host, [file])) deleted.add(line);
        MOVES[action](host, file, `${FOLDERS[at % FOLDERS.length]}/f${number}`);
        for (const line of linesIn(host, filesOf(host))) wanted.add(line);
      };
      for (const [number, each] of steps.entries()) act(each, number);

      // Each conflict is settled for the side that keeps the most.
      for (const host of [...hosts, ...hosts]) {
        if (host.attempt("sync").status === 0) continue;
        for (const args of [
          ["-G", "--accept", "nvim"],
          ["resolve", "--both"],
          ["resolve", "--mine"],
        ])
          host.attempt(...args);
        host.run("sync");
      }
      for (const host of hosts) host.run("sync");
      const trees = hosts.map((host) => filesOf(host).map((name) => [name, host.repo.read(name)]));
      expect(trees).toEqual(Array(3).fill(trees[0]));

      const kept = new Set([...linesIn(laptop, filesOf(laptop)), ...deleted]);
      const elsewhere = hosts.map((host) => gitObjects(host) + host.backups().join()).join();
      const wasDisputed = (line) => line.startsWith("mark") && elsewhere.includes(line);
      expect([...wanted].filter((line) => !kept.has(line) && !wasDisputed(line))).toEqual([]);
      expect(
        trees[0].filter(([, generic]) => generic.includes("font = 14\n----else\nfont = 10")).length,
      ).toBeGreaterThan(0);
      expect(elsewhere).not.toContain("litter");
    }),
    { ...runs(3), endOnFailure: true },
  );
}, 600_000);
