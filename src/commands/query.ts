import { tagsPath } from "../config/config-file.ts";
import { UsageProblem } from "../problem.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, request) => {
  const [repository, tags] = [request.flag("repository"), request.flag("tags")];
  if (!repository && !tags) throw new UsageProblem("-Q needs -r for the repository or -t for the tag file");
  if (repository) run.report.answer(run.places.repository);
  if (tags) run.report.answer(tagsPath(run));
};
