import { UsageProblem } from "../problem.ts";
import type { Request } from "./request.ts";

const SECONDS = { least: 0.1, most: 86_400 };

export function pollSeconds(request: Request): number | undefined {
  const given = request.value("poll");
  if (given === undefined) return undefined;
  const seconds = Number(given);
  if (/^\d*\.?\d+$/.test(given) && seconds >= SECONDS.least && seconds <= SECONDS.most) return seconds;
  throw new UsageProblem(`--poll takes a number of seconds from ${SECONDS.least} to ${SECONDS.most}`);
}
