import { requireRepository } from "../repository/snapshot.ts";
import { setTrust } from "../state/marks.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  requireRepository(run);
  const trusted = !request.flag("revoke");
  if (run.options.dryRun) return run.report.result(trusted ? "would trust the repository" : "would revoke the trust");
  setTrust(run.places, trusted);
  run.report.result(
    trusted ? "the repository may now run code and write outside home" : "the repository is no longer trusted",
  );
};
