// The least that a first -Sl can cost in Node: stat, copy and link, with no blocks, journal or state.
const fs = require("node:fs");

const { HOME, DOTMGR_REPO } = process.env;
const stage = `${HOME}/.local/share/dotmgr/stage`;

function deploy(folder) {
  for (const root of [stage, HOME]) fs.mkdirSync(root + folder, { recursive: true });
  for (const entry of fs.readdirSync(DOTMGR_REPO + folder, { withFileTypes: true })) {
    const name = `${folder}/${entry.name}`;
    if (entry.isDirectory()) deploy(name);
    else {
      fs.writeFileSync(stage + name, fs.readFileSync(DOTMGR_REPO + name), {
        mode: fs.lstatSync(DOTMGR_REPO + name).mode,
      });
      fs.symlinkSync(stage + name, HOME + name);
    }
  }
}

deploy("");
