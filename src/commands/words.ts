import { parseAssignment } from "../attributes/attributes.ts";
import { realPath } from "../disk/read.ts";
import { pretty } from "../host/places.ts";
import { Problem, UsageProblem } from "../problem.ts";

/** Attributes from the command line, as files.conf spells them. */
export function checkedWords(words: readonly string[], home: string): string[] {
  try {
    for (const word of words) parseAssignment(word);
  } catch (error) {
    throw error instanceof Problem ? new UsageProblem(error.message, { hints: error.hints }) : error;
  }
  // The shell has expanded `path=~/x`, and other hosts have another home.
  const portable = (_: string, path: string): string => `path=${pretty(pretty(path, home), realPath(home))}`;
  return words.map((word) => word.replace(/^\+/, "").replace(/^path=(.*)/s, portable));
}
