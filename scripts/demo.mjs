// Two scratch homes and a bare remote made from examples/: an edit on one host arrives on the other.
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const project = join(import.meta.dirname, "..");
const scratch = mkdtempSync(join(tmpdir(), "dotmgr-demo-"));
const remote = join(scratch, "dotfiles.git");

function machine(name) {
  const home = join(scratch, name);
  mkdirSync(home);
  const env = { PATH: process.env.PATH, HOME: home, DOTMGR_HOST: name, GIT_CONFIG_NOSYSTEM: "1" };
  for (const role of ["AUTHOR", "COMMITTER"])
    Object.assign(env, { [`GIT_${role}_NAME`]: name, [`GIT_${role}_EMAIL`]: `${name}@example.org` });
  const exec = (program, ...args) => execFileSync(program, args, { cwd: home, env, encoding: "utf8" });
  const show = (command, output) => console.log(`${name}$ ${command}\n${output}`.replaceAll(`${scratch}/`, ""));
  return {
    home,
    exec,
    dotmgr: (...args) =>
      show(`dotmgr ${args.join(" ")}`, exec(process.execPath, join(project, "bin/dotmgr.js"), ...args)),
    cat(file) {
      const text = readFileSync(join(home, file), "utf8");
      show(`cat ${file}`, text);
      return text;
    },
    append(file, line) {
      appendFileSync(join(home, file), `${line}\n`);
      show(`echo "${line}" >> ${file}`, "");
    },
  };
}

try {
  const seed = machine("seed");
  cpSync(join(project, "examples"), seed.home, { recursive: true });
  seed.exec("git", "init", "--quiet", "--initial-branch=main");
  seed.exec("git", "add", "--all");
  seed.exec("git", "commit", "--quiet", "--message=Start");
  seed.exec("git", "clone", "--quiet", "--bare", ".", remote);

  const [laptop, server] = [machine("laptop"), machine("server")];
  console.log("== Each host gets its own form of the same files\n");
  for (const host of [laptop, server]) {
    host.dotmgr("-I", remote, "--apply");
    host.cat(".bashrc");
  }

  console.log("== An edit to the real file on the laptop\n");
  const edit = "export EDITOR=vim";
  laptop.append(".bashrc", edit);
  laptop.dotmgr("-Gs");

  console.log("== It arrives on the server, whose own lines are as they were\n");
  server.dotmgr("-Ssl");
  if (!server.cat(".bashrc").includes(edit)) throw new Error("the edit did not arrive");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
