import { exclusively } from "../repository/exclusive.ts";
import { addAndPublish } from "./publishing.ts";
import type { Handler } from "./request.ts";
import { attributeWords } from "./words.ts";

export const handle: Handler = async (run, request) => {
  const words = attributeWords(request, run.places.home);
  await exclusively(run, () => addAndPublish(run, request, request.operands, words));
};
