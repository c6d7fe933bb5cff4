import { dirname, join, relative, resolve } from "node:path";
import { bytesAt, entriesOf, foundAt, realPath, statOf } from "../disk/read.ts";
import { nameIn, pretty } from "../host/places.ts";
import { configText } from "../layers/encoding.ts";
import type { Content } from "../plan/content.ts";
import { Problem } from "../problem.ts";
import { didYouMean } from "../text/nearest.ts";
import { emptyHaul, type Haul } from "./haul.ts";

const LOCAL_LIST = ".stow-local-ignore";
/** What stow passes over when it finds no ignore list. */
const USUAL_LIST = [
  "RCS|CVS|_darcs|\\.(cvsignore|svn|hg|git|gitignore|gitmodules)",
  ".+(,v|~)|\\.#.+|#.*#",
  "^/(README.*|LICENSE.*|COPYING)",
];

const undotted = (path: string): string => path.replace(/(^|\/)dot-(?=[^./])/g, "$1.");

/** Stow's rule: an expression with a slash is for the path from the package's top, any other for the last name. */
function ignoreTest(lists: readonly string[], suffixes: readonly string[]): (path: string) => boolean {
  const file = lists.find((path) => statOf(path));
  const lines = file ? configText(bytesAt(file) ?? Buffer.alloc(0)).split(/\r?\n/) : USUAL_LIST;
  const compiled = (source: string, line?: number): RegExp => {
    try {
      return new RegExp(source.replaceAll("\\A", "^").replace(/\\[zZ]/g, "$"));
    } catch (cause) {
      throw new Problem("this Perl expression can't be read, so nothing was imported", { file, line, cause });
    }
  };
  const tests = lines.flatMap((whole, at) => {
    const expression = whole.replace(/(^|\s)\s*#.*/, "").trim();
    if (expression === "") return [];
    const pattern = compiled(expression.includes("/") ? `(^|/)(${expression})(/|$)` : `^(${expression})$`, at + 1);
    return [
      (path: string): boolean =>
        pattern.test(expression.includes("/") ? `/${path}` : path.slice(path.lastIndexOf("/") + 1)),
    ];
  });
  const ends = suffixes.map((suffix) => compiled(`(${suffix})$`));
  return (path) => path === LOCAL_LIST || tests.some((test) => test(path)) || ends.some((end) => end.test(path));
}

/** `chosen` are the packages to take: all if there are none, and `.` for a directory that is itself one. */
export function haulStow(directory: string, chosen: readonly string[], home: string): Haul {
  const haul = emptyHaul();
  const skip = (source: string, reason: string): void =>
    void haul.findings.push({ verdict: "skipped", source, reason });
  const top = entriesOf(directory).filter(({ name }) => name !== ".git");
  const all = top
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .map(({ name }) => name)
    .sort();
  const packages = chosen.length > 0 ? chosen.map((name) => name.replace(/\/$/, "")) : all;
  const unknown = packages.find(
    (name) => !statOf(join(directory, name))?.isDirectory() || name.includes("/") || name === "..",
  );
  if (unknown !== undefined)
    throw new Problem(`there is no package "${unknown}"`, { file: directory, hints: didYouMean(unknown, all) });
  for (const { name } of chosen.length > 0 ? [] : top)
    if (!all.includes(name)) skip(name, "it is no package; if the directory is itself one, name . as the package");

  const options = [home, directory].map((folder) => bytesAt(`${folder}/.stowrc`)?.toString() ?? "").join("\n");
  const suffixes = [...options.matchAll(/--ignore[= ](["']?)(\S+)\1/g)].map((match) => match[2] as string);

  for (const name of packages) {
    const root = join(directory, name);
    const ignores = ignoreTest([`${root}/${LOCAL_LIST}`, `${home}/.stow-global-ignore`], suffixes);
    const visit = (folder: string): void => {
      for (const entry of entriesOf(join(root, folder)).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const path = join(folder, entry.name);
        const [source, target] = [join(name, path), undotted(path)];
        if (ignores(path) || entry.name === ".git") skip(source, "stow ignores it");
        else if (entry.isDirectory()) visit(path);
        else if (!entry.isFile() && !entry.isSymbolicLink()) skip(source, "it is no file, folder or link");
        else {
          const found = foundAt(join(root, path));
          if (!found) continue;
          const { content, words } =
            found.content.kind === "link"
              ? relinked(found.content.target, path, source)
              : {
                  content: found.content,
                  words: found.mode & 0o004 ? [] : [`mode=${(found.mode & 0o777).toString(8)}`],
                };
          haul.files.push({ name: target, source, content, executable: found.executable, words });
        }
      }
    };
    /** A relative link was read from inside the package, and will be read from home. */
    const relinked = (target: string, path: string, source: string): { content: Content; words: string[] } => {
      const reached = resolve(root, dirname(path), target);
      const inStow = target.startsWith("/")
        ? undefined
        : (nameIn(root, reached) ?? nameIn(directory, reached)?.replace(/^[^/]*\/?/, ""));
      if (!target.startsWith("/") && !inStow)
        haul.findings.push({
          verdict: "needs a look",
          source,
          reason: `this link leaves the stow directory, and now leads to ${reached} on every host`,
        });
      return {
        content: { kind: "link", target: inStow ? relative(dirname(undotted(path)), undotted(inStow)) : reached },
        words: [],
      };
    };
    visit("");
  }
  haul.shared.push([
    "stow",
    "directory",
    pretty(directory, nameIn(home, directory) === undefined ? realPath(home) : home),
  ]);
  return haul;
}
