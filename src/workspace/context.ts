import type { Places } from "../host/places.ts";
import type { Report } from "../report.ts";

/** The options that every command takes. */
export interface Options {
  bootstrap: boolean;
  dryRun: boolean;
  force: boolean;
  verbose: boolean;
  host: string;
}

/** One invocation of dotmgr. */
export interface Context {
  places: Places;
  options: Options;
  report: Report;
  /** The command line, for history. */
  command: string;
  /** Shared by all runs that this invocation makes. */
  group: string;
}
