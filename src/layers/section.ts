import { syntaxOf } from "../blocks/syntax.ts";
import { Problem } from "../problem.ts";
import { lineAt, usualEnding } from "../text/lines.ts";

const [OPEN, CLOSE] = [">>> dotmgr >>>", "<<< dotmgr <<<"];

const LEADERS_BY_NAME: [RegExp, string][] = [
  [/(vimrc|\.vim)$/, '"'],
  [/\.(lua|sql|hs)$/, "--"],
  [/\.(el|emacs|lisp|scm)$/, ";"],
  [/\.X(resources|defaults)$/, "!"],
  [/\.(js|ts|jsonc|kdl|rasi|scss)$/, "//"],
  [/\.css$/, "/*"],
  [/\.(xml|html|plist|md)$/, "<!--"],
];

export function leaderByName(name: string): string {
  return LEADERS_BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? "#";
}

/** Somebody else's file, cut around dotmgr's part. The markers belong to `head` and `tail`. */
export interface Sectioned {
  /** Undefined if the file has no markers yet. */
  section: Buffer | undefined;
  /** The whole file with another section, or without one. */
  embed(section: Buffer | undefined): Buffer;
}

/** Works on bytes, so the rest of the file is kept whatever its encoding. */
export function cutSection(whole: Buffer, leader: string): Sectioned {
  if (whole.includes(0)) throw new Problem("a section needs a text file that isn't UTF-16");
  const text = whole.toString("latin1");
  const markers = [...text.matchAll(/^.*(?:>>> dotmgr|<<< dotmgr).*(?:\r?\n|$)/gm)];
  const [open, close] = markers;
  if (open && !(markers.length === 2 && open[0].includes(OPEN) && close?.[0].includes(CLOSE))) {
    throw new Problem("the markers of dotmgr's section are damaged, so the file was left alone", {
      line: lineAt(text, open.index),
      hints: [`there must be one line with "${OPEN}" and, after it, one with "${CLOSE}"`],
    });
  }

  const ending = usualEnding(text);
  const { suffix } = syntaxOf(leader);
  const marker = (mark: string): string => `${leader} ${mark}${suffix && ` ${suffix}`}${ending}`;
  const head = open ? text.slice(0, open.index) : text;
  const tail = close ? text.slice(close.index + close[0].length) : "";
  const opening = open?.[0] ?? (head === "" || head.endsWith("\n") ? "" : ending) + marker(OPEN);
  return {
    section: open && close && whole.subarray(open.index + open[0].length, close.index),
    embed(section) {
      if (section?.includes(">>> dotmgr") || section?.includes("<<< dotmgr"))
        throw new Problem("a section can't hold its own markers");
      const middle = section ? opening + section.toString("latin1") + (close?.[0] ?? marker(CLOSE)) : "";
      return Buffer.from(head + middle + tail, "latin1");
    },
  };
}
