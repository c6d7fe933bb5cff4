import { splitLines, usualEnding } from "../text/lines.ts";
import { listedName, ownLines, parseTags } from "./tags.ts";

/** tags.conf with tags added to or removed from a host's own lines. All else stays, byte for byte. */
export function retag(text: string, host: string, action: "add" | "remove", tags: readonly string[]): string {
  const own = ownLines(parseTags(text, "").hosts, host);
  const lines = splitLines(text);
  const rewrite = (line: number, change: (listed: string) => string): void => {
    const parts = /^([^:]*:)(.*?)(\s+#.*|\s*)$/s.exec(lines[line - 1] as string) as RegExpExecArray;
    lines[line - 1] = `${parts[1]}${change(parts[2] as string)}${parts[3]}`;
  };

  if (action === "remove") {
    for (const { line } of own)
      rewrite(line, (listed) => listed.replace(/\s*(\S+)/g, (all, tag: string) => (tags.includes(tag) ? "" : all)));
    return lines.join("");
  }
  const added = [...new Set(tags)]
    .filter((tag) => !own.some((line) => line.tags.includes(tag)))
    .map((tag) => ` ${tag}`)
    .join("");
  const last = own.at(-1);
  if (last) {
    rewrite(last.line, (listed) => listed + added);
    return lines.join("");
  }
  const ending = usualEnding(text);
  return `${text}${text === "" || text.endsWith("\n") ? "" : ending}${listedName(host)}:${added}${ending}`;
}
