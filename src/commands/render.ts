import { readFileSync } from "node:fs";
import { loadConfig } from "../config/load.ts";
import type { Setting } from "../layers/layer.ts";
import { lensFor, loadLayers } from "../layers/lens.ts";
import { within } from "../problem.ts";
import { connect } from "../read/template-inputs.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import type { Handler } from "./request.ts";

export const handle: Handler = async (run, { operands: [given] }) => {
  const snapshot = takeSnapshot(run);
  const setting: Setting = { ...(await loadConfig(snapshot)).plain, attributes: { template: true }, memo: {} };
  await loadLayers(setting);
  await connect(snapshot, setting);
  const piped = given === undefined || given === "-";
  const name = piped ? "stdin" : "the argument";
  const source = piped ? readFileSync(0) : Buffer.from(given);
  const text = within(name, () => lensFor(setting).specialize(source, (warning) => run.report.warn(warning.in(name))));
  run.report.content(piped || text.at(-1) === 10 ? text : Buffer.concat([text, Buffer.from("\n")]));
};
