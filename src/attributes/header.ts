import { type Audience, type Condition, holds, parseCondition } from "../blocks/condition.ts";
import { findHeader, type Header, mayHaveHeader } from "../blocks/header.ts";
import { Problem } from "../problem.ts";
import { decode } from "../text/encoding.ts";
import { splitLines } from "../text/lines.ts";
import { type Assignment, parseAssignment, splitWords } from "./attributes.ts";

/** What a header line assigns, and where. */
interface Clause {
  line: number;
  condition: Condition | undefined;
  negated: boolean;
  assignments: Assignment[];
}

const MARK = Buffer.from("dotmgr");

export function headerOf(generic: Buffer): Header | undefined {
  const start = generic.subarray(0, 1024);
  // In UTF-16 the word has NUL bytes in it.
  const text = start.includes(MARK) || start.includes(0) ? decode(generic)?.text : undefined;
  return text !== undefined && mayHaveHeader(text) ? findHeader(splitLines(text)) : undefined;
}

export function clausesOf({ entries }: Header): Clause[] {
  return entries
    .filter(({ keyword }) => keyword !== "watch")
    .map(({ keyword, rest, line }): Clause => {
      if (keyword === "use") {
        const [, word, tags = ""] = /^(?:(only|not)\b)?(.*)$/.exec(rest) ?? [];
        return {
          line,
          condition: parseCondition(tags, line),
          negated: word !== "not",
          assignments: [["ignore", true]],
        };
      }
      const words = splitWords(rest, line);
      if (words.length === 0)
        throw new Problem(`${keyword} needs ${keyword === "set" ? "an attribute" : "a target"}`, { line });
      if (keyword === "set" && words.some((word) => /^[-+]?encrypt$/.test(word))) {
        throw new Problem("encrypt can't be set in a header, which would itself be encrypted", {
          line,
          hints: ["use dotmgr chattr encrypt"],
        });
      }
      if (keyword === "set")
        return {
          line,
          condition: undefined,
          negated: false,
          assignments: words.map((word) => parseAssignment(word, line)),
        };
      const condition = words.length > 1 ? parseCondition(words.slice(1).join(" "), line) : undefined;
      return { line, condition, negated: false, assignments: [parseAssignment(`path=${words[0]}`, line)] };
    });
}

export function headerAssignments(header: Header, audience: Audience): Assignment[] {
  return clausesOf(header)
    .filter(({ condition, negated }) => !condition || holds(condition, audience) !== negated)
    .flatMap(({ assignments }) => assignments);
}
