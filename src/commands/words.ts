import { parseAssignment } from "../attributes/attributes.ts";
import { realPath } from "../disk/read.ts";
import { pretty } from "../files/paths.ts";
import { attempt, Problem, UsageProblem } from "../problem.ts";
import type { Request } from "./request.ts";

/** Attributes from the command line, as files.conf spells them. */
export function checkedWords(words: readonly string[], home: string): string[] {
  const read = attempt(() => words.map((word) => parseAssignment(word)));
  if (read instanceof Problem) throw new UsageProblem(read.message, { hints: read.hints });
  // The shell has expanded `path=~/x`, and other hosts have another home.
  const portable = (_: string, path: string): string => `path=${pretty(pretty(path, home), realPath(home))}`;
  return words.map((word) => word.replace(/^\+/, "").replace(/^path=(.*)/s, portable));
}

const SWITCHES = ["copy", "create", "encrypt", "exact", "raw", "section", "strip", "template"];
const VALUED = ["comment", "local", "mode"];

export function attributeWords({ flag, values }: Request, home: string): string[] {
  const valued = VALUED.flatMap((name) =>
    values(name).length > 0 ? `${name}=${name === "local" ? values(name).join(",") : values(name).at(-1)}` : [],
  );
  return checkedWords([...SWITCHES.filter(flag), ...valued, ...values("set")], home);
}
