import type { Run } from "../repository/run.ts";

/** What the command line asks of a command. Options go by their long names. */
export interface Request {
  operands: string[];
  flag(name: string): boolean;
  value(name: string): string | undefined;
  /** Every value of an option that may repeat. */
  values(name: string): string[];
}

/** Returns an exit status only where the report's failures don't decide it. */
export type Handler = (run: Run, request: Request) => Promise<number | undefined> | Promise<void>;
