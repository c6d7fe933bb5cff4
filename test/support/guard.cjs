// Preloaded into every dotmgr that a test starts. It aborts on a write outside the scratch folder,
// and can kill the run, or fail a write, at the Nth change to the disk.
const fs = require("node:fs");
const path = require("node:path");

const { TEST_SCRATCH, TEST_KILL_AT, TEST_FULL_AT } = process.env;
const WRITTEN_ARGUMENTS = {
  openSync: [0],
  writeFileSync: [0],
  mkdirSync: [0],
  renameSync: [0, 1],
  symlinkSync: [1],
  linkSync: [1],
  copyFileSync: [1],
  unlinkSync: [0],
  rmSync: [0],
  rmdirSync: [0],
  chmodSync: [0],
  futimesSync: [],
  writeSync: [],
  writevSync: [],
};
const NEEDS_SPACE = new Set(["openSync", "symlinkSync", "writevSync"]);
let count = 0;

for (const [name, positions] of Object.entries(WRITTEN_ARGUMENTS)) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (name === "openSync" ? (args[1] ?? "r") === "r" : name === "writeSync" && args[0] <= 2) return real(...args);
    for (const target of positions.map((at) => args[at])) {
      if (typeof target === "string" && !`${path.resolve(target)}/`.startsWith(`${TEST_SCRATCH}/`)) {
        fs.writeSync(2, `test guard: ${name} outside the scratch folder: ${target}\n`);
        process.exit(99);
      }
    }
    if (name === "symlinkSync" && process.env.TEST_NO_SYMLINKS)
      throw Object.assign(new Error("EPERM"), { code: "EPERM", syscall: "symlink" });
    count++;
    if (count === Number(TEST_KILL_AT)) process.kill(process.pid, "SIGKILL");
    if (count >= Number(TEST_FULL_AT) && NEEDS_SPACE.has(name)) {
      throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    }
    return real(...args);
  };
}
