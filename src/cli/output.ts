import { writeSync } from "node:fs";
import { pretty } from "../host/places.ts";
import { errorCode, type Problem } from "../problem.ts";
import type { Report } from "../report.ts";

const STDOUT = 1;
const STDERR = 2;

/** Writes directly, since setting up process.stdout costs milliseconds. A closed pipe ends the output, not the work. */
function emit(fd: number, data: string | Buffer): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      const code = errorCode(error);
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      else if (code === "EPIPE" || fd === STDERR) return;
      else throw error;
    }
  }
}

/** File names and git's messages may hold escape sequences, or reverse the text's direction. */
export function visible(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
  return text.replace(/[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

export class Output implements Report {
  failed = false;
  level: "quiet" | "normal" | "verbose" = "normal";
  home: string | undefined;

  result = (text: string): void => {
    if (this.level !== "quiet") this.answer(text);
  };

  detail = (text: string): void => {
    if (this.level === "verbose") this.answer(text);
  };

  answer = (text: string): void => emit(STDOUT, `${visible(text)}\n`);

  warn = (problem: Problem): void => {
    const { file, line, message, hints, cause } = problem;
    const path = file && this.home ? pretty(file, this.home) : file;
    const place = path ? `${path}${line === undefined ? "" : `:${line}`}: ` : "";
    const origin = cause instanceof Error ? cause : problem;
    const trace = this.level === "verbose" && origin !== problem ? (origin.stack?.split("\n") ?? []) : [];
    const lines = [`dotmgr: ${place}${message}`, ...[...hints, ...trace].map((hint) => `  ${hint}`)];
    emit(STDERR, `${lines.map(visible).join("\n")}\n`);
  };

  fail = (problem: Problem): void => {
    this.failed = true;
    this.warn(problem);
  };
}
