import type { Context } from "../workspace/context.ts";
import type { Publishing } from "../workspace/publish.ts";

/** What the command line asks of a command. Options go by their long names. */
export interface Request {
  operands: string[];
  flag(name: string): boolean;
  value(name: string): string | undefined;
}

/** Returns an exit status only where that is another program's. */
export type Handler = (context: Context, request: Request) => Promise<number | undefined> | Promise<void>;

export function publishingOf(request: Request): Publishing {
  const sync = request.flag("sync");
  return { commit: sync || request.flag("commit"), sync, message: request.value("message") };
}
