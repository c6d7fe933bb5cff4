import { checkRemote, strayBranch } from "../git/branch.ts";
import { configurationIn } from "../git/configuration.ts";
import { patienceOf } from "../git/patience.ts";
import { findUpstream } from "../git/remote.ts";
import { withheldNotice } from "../git/untrusted.ts";
import { asProblem } from "../problem.ts";
import type { Run } from "../repository/run.ts";

/** Names the hooks, credentials and the like that git goes without until the repository is trusted. */
export async function warnOfWithheld({ places, report }: Run): Promise<void> {
  const notice = withheldNotice((await configurationIn(places.repository)).withheld, "dotmgr");
  if (notice) report.warn(notice);
}

/** For `doctor`. Having no remote is a warning; one that doesn't answer, or lacks the branch, is thrown. */
export async function examineRemote(run: Run): Promise<string> {
  const { places, report } = run;
  await warnOfWithheld(run);
  const upstream = await findUpstream(places.repository).catch((error: unknown) => report.warn(asProblem(error)));
  if (!upstream) return "";
  const stray = await strayBranch(places.repository, upstream);
  if (stray) report.warn(stray);
  return checkRemote(places.repository, upstream, patienceOf());
}
