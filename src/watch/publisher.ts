import { RemoteConflict } from "../git/pull/conflict.ts";
import { distanceTo, findUpstream } from "../git/remote.ts";
import { headOf } from "../git/run.ts";
import { commitAll } from "../operations/commit-all.ts";
import { share } from "../operations/sync.ts";
import type { Handled } from "../plan/step.ts";
import { asProblem, attemptAsync, Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import type { Publishing } from "../sharing/commit.ts";
import type { Alerts } from "./alerts.ts";

/** The round of `watch` that commits, pulls and pushes. */
export class Publisher {
  /** This host's commit when a pull met a conflict. Trying again would only stir the work tree, and so call for more rounds. */
  private stuckAt: string | undefined;

  constructor(
    private readonly how: Publishing,
    private readonly alerts: Alerts,
  ) {}

  remoteMoved(): void {
    this.stuckAt = undefined;
  }

  async publish(run: Run): Promise<Handled[]> {
    const { repository } = run.places;
    await commitAll(run, this.how.message).catch((error: unknown) => {
      if (this.how.sync) this.alerts.notShared(asProblem(error));
      throw error;
    });
    if (!this.how.sync || (this.stuckAt && this.stuckAt === (await headOf(repository)))) return [];
    try {
      const done = await share(run);
      this.alerts.shared();
      return done;
    } catch (error) {
      if (run.watching?.stop.aborted) throw error;
      const isConflict = error instanceof RemoteConflict;
      if (isConflict || (await hasUnpushed(repository))) this.alerts.notShared(asProblem(error));
      if (!isConflict) throw error;
      run.report.warn(error);
      this.stuckAt = await headOf(repository);
      return [];
    }
  }
}

/** Being offline with nothing to send is no news. */
async function hasUnpushed(repository: string): Promise<boolean> {
  const distance = await attemptAsync(async () => distanceTo(repository, await findUpstream(repository)));
  return distance instanceof Problem || distance.ahead > 0;
}
