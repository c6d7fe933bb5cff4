import type { ManagedFile } from "../plan/managed-file.ts";
import type { FileState } from "../plan/state.ts";
import type { Step } from "../plan/step.ts";
import type { Problem } from "../problem.ts";

/** What -Sl and -G would each do to one file. */
export interface Preview {
  name: string;
  target: string;
  state: FileState;
  versions?: ManagedFile;
  specialize?: Step;
  generalize?: Step;
  problem?: Problem;
  /** Where its state alone doesn't say which command settles it. */
  command?: string;
  /** The old name of a file that has moved. */
  from?: string;
}
