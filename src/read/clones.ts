import { quoteWord } from "../attributes/attributes.ts";
import { statOf } from "../disk/read.ts";
import { remoteUrls } from "../git/create.ts";
import { gitFolder } from "../git/layout.ts";
import { Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";

function isGitClone(folder: string): boolean {
  const git = gitFolder(folder);
  return git !== undefined && ["objects", "commondir"].some((name) => statOf(`${git}/${name}`));
}

/** Whether a folder is a checkout of its own, whose updates would fail if its files became links. */
export function isClone(folder: string): boolean {
  return isGitClone(folder) || [".hg", ".svn", ".jj"].some((name) => statOf(`${folder}/${name}`)?.isDirectory());
}

export async function describeClone(home: string, name: string): Promise<Problem> {
  const file = `${home}/${name}`;
  const [url] = isGitClone(file) ? await remoteUrls(file) : [];
  // A token in the URL is this machine's own.
  const line = url && [name, "git", url.replace(/^(https?:\/\/)[^/]*@/, "$1")].map(quoteWord).join(" ");
  return new Problem("skipped: it is a clone, and was left whole", {
    file,
    hints: [
      ...(line ? [`to get it on every host, put this line into ~/.config/dotmgr/externals.conf:   ${line}`] : []),
      `to take its files all the same: dotmgr -A --force ${pathArgument(name)}`,
    ],
  });
}
