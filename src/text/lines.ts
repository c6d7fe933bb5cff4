/** Lines with their endings. A lone CR ends a line only in a text without LF: vim mappings hold literal ones. */
export function splitLines(text: string): string[] {
  const ending = text.includes("\n") ? "\n" : "\r";
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf(ending, start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

export function endingOf(line: string): string {
  if (line.endsWith("\n")) return line.endsWith("\r\n") ? "\r\n" : "\n";
  return line.endsWith("\r") ? "\r" : "";
}

export function bodyOf(line: string): string {
  return line.slice(0, line.length - endingOf(line).length);
}

/** The ending that new lines in `text` should get. */
export function usualEnding(text: string): string {
  return text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
}

/** Joins lines, ending any but the last that has no ending: a former last line may now have a successor. */
export function joinLines(lines: readonly string[]): string {
  const ending = endingOf(lines.find((line) => endingOf(line) !== "") ?? "\n");
  return lines.map((line, at) => (at < lines.length - 1 && endingOf(line) === "" ? line + ending : line)).join("");
}

export function escapeRegExp(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}

/** The number of the line that an offset lies in. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
