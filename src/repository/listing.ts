import { basename } from "node:path";
import { entriesOf } from "../disk/read.ts";
import { isTemporary } from "../disk/write.ts";
import { isMachinesOwn } from "../host/places.ts";

const ABOUT_THE_REPOSITORY = /^(?:\.github(?:\/|$)|\.gitmodules$|README|LICENSE|COPYING)/;

/** Any `.git`, and what vim and Emacs keep beside a file while it is open. */
const NEVER_A_DOTFILE = /(?:^|\/)(?:\.git(?:\/|$)|\.[^/]*\.sw[n-p]$|\.#[^/]+$|#[^/]+#$)/;

/** What the file managers of macOS and Windows leave in a folder that they have shown. */
const FOLDER_VIEW = /(?:^|\/)(?:\.DS_Store|\._[^/]+|\.AppleDouble(?:\/.*)?|(?:eh)?[Tt]humbs\.db|[Dd]esktop\.ini)$/;

export function isAboutTheRepository(name: string): boolean {
  return ABOUT_THE_REPOSITORY.test(name);
}

/** Whether a path in the repository is a dotfile. */
export function isDeployable(name: string): boolean {
  return !isAboutTheRepository(name) && !isMachinesOwn(name) && !NEVER_A_DOTFILE.test(name) && !FOLDER_VIEW.test(name);
}

/** The dotfiles in a folder of the repository's work tree, submodules included. Needs no git. */
export function listRepository(repository: string, folder = "", names: string[] = []): string[] {
  for (const entry of entriesOf(`${repository}/${folder}`)) {
    const name = folder === "" ? entry.name : `${folder}/${entry.name}`;
    if (!isDeployable(name) || isTemporary(entry.name)) continue;
    if (entry.isDirectory()) listRepository(repository, name, names);
    else if (entry.isFile() || entry.isSymbolicLink()) names.push(name);
  }
  return names;
}

/** What vim, Emacs, sed, GNOME and JetBrains editors put beside a file while they work on it. */
export function isEditorLitter(name: string): boolean {
  return /^\..*\.sw[a-px]$|~$|^#.*#$|^\.#|^4913$|^sed(?![a-z]{6})[A-Za-z\d]{6}$|^\.goutputstream-|___jb_(tmp|old)___$|\.kate-swp$/.test(
    basename(name),
  );
}
