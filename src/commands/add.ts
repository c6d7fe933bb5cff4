import { UsageProblem } from "../problem.ts";
import { exclusively } from "../repository/exclusive.ts";
import { addAndPublish } from "./publishing.ts";
import type { Handler } from "./request.ts";
import { attributeWords } from "./words.ts";

export const handle: Handler = async (run, request) => {
  const words = attributeWords(request, run.places.home);
  if (request.flag("follow") && request.flag("no-follow"))
    throw new UsageProblem("choose one of --follow and --no-follow");
  const follow = request.flag("follow") ? "always" : "usually";
  await exclusively(run, () =>
    addAndPublish(run, request, request.operands, words, request.flag("no-follow") ? "never" : follow),
  );
};
