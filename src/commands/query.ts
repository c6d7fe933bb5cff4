import { UsageProblem } from "../problem.ts";
import { tagsPath } from "../workspace/config.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, request) => {
  const [repository, tags] = [request.flag("repository"), request.flag("tags")];
  if (!repository && !tags) throw new UsageProblem("-Q needs -r for the repository or -t for the tag file");
  if (repository) context.report.answer(context.places.repository);
  if (tags) context.report.answer(tagsPath(context));
};
