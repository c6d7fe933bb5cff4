import { readFileSync } from "node:fs";
import type { Setting } from "../layers/layer.ts";
import { lensFor, loadLayers } from "../layers/lens.ts";
import { within } from "../problem.ts";
import { loadConfig } from "../workspace/config.ts";
import { connect } from "../workspace/inputs.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { Handler } from "./request.ts";

export const run: Handler = async (context, { operands: [given] }) => {
  const workspace = openWorkspace(context);
  const setting: Setting = { ...(await loadConfig(workspace)).plain, attributes: { template: true }, memo: {} };
  await loadLayers(setting);
  await connect(workspace, setting);
  const piped = given === undefined || given === "-";
  const name = piped ? "stdin" : "the argument";
  const source = piped ? readFileSync(0) : Buffer.from(given);
  const text = within(name, () =>
    lensFor(setting).specialize(source, (warning) => context.report.warn(warning.in(name))),
  );
  context.report.content(piped || text.at(-1) === 10 ? text : Buffer.concat([text, Buffer.from("\n")]));
};
