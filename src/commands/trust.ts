import { setTrust } from "../disk/marks.ts";
import { requireRepository } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  requireRepository(context);
  const trusted = !request.flag("revoke");
  if (context.options.dryRun)
    return context.report.result(trusted ? "would trust the repository" : "would revoke the trust");
  setTrust(context.places, trusted);
  context.report.result(
    trusted ? "the repository may now run code and write outside home" : "the repository is no longer trusted",
  );
};
