import { parseAssignment } from "../attributes/attributes.ts";
import { Problem, UsageProblem } from "../problem.ts";

/** Attributes from the command line, as files.conf spells them. */
export function checkedWords(words: readonly string[]): string[] {
  try {
    for (const word of words) parseAssignment(word);
  } catch (error) {
    throw error instanceof Problem ? new UsageProblem(error.message, { hints: error.hints }) : error;
  }
  return words.map((word) => word.replace(/^\+/, ""));
}
