import { bytesAt, realPath, statOf } from "../disk/read.ts";
import { CONFIG_FOLDER, expand } from "../host/places.ts";
import { programPath } from "../host/programs.ts";
import type { Memo, Setting } from "../layers/layer.ts";
import { stripLayer } from "../layers/strip.ts";
import { memoKey, type Oracle, provideInputs } from "../layers/template/inputs.ts";
import { NotFetched, Problem } from "../problem.ts";
import type { Report } from "../report.ts";
import { Lookups } from "../secrets/lookup.ts";
import { telltales } from "../secrets/scan.ts";
import { configText } from "../text/encoding.ts";
import { secretFields } from "../text/secret-fields.ts";
import { type Config, loadConfig } from "./config.ts";
import { type Data, loadData } from "./data.ts";
import { untrusted } from "./trust.ts";
import type { Workspace } from "./workspace.ts";

const sources = new WeakMap<Workspace, Promise<{ config: Config; data: Data }>>();
/** By group, since one command may open several workspaces and must still ask each vault only once. */
let lookups: { group: string; made: Lookups } | undefined;

async function load(workspace: Workspace): Promise<{ config: Config; data: Data }> {
  const silent: Report = { ...workspace.report, warn: () => {}, fail: () => {} };
  const config = await loadConfig({ ...workspace, report: silent });
  return { config, data: await loadData(workspace, config) };
}

/** Lets a setting's template ask for what its memo lacks. `recorded` is what the last -S was told. */
export async function connect(workspace: Workspace, setting: Setting, recorded?: Memo): Promise<void> {
  const { places, report, group, secrets: policy = "fetch" } = workspace;
  const loading = sources.get(workspace) ?? load(workspace);
  sources.set(workspace, loading);
  const { config, data } = await loading;
  if (lookups?.group !== group) lookups = { group, made: new Lookups(places.home, report) };
  const { made } = lookups;

  const oracle: Oracle = (question) => {
    const [kind, name = "", ...words] = question;
    switch (kind) {
      case "variable":
        return Object.hasOwn(data.values, name) ? data.values[name] : undefined;
      case "origin":
        return data.origins.get(name) ?? "a place that is gone";
      case "env":
        return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
      case "partial": {
        if (name.split("/").includes("..")) throw new Problem(`a partial must lie in ${CONFIG_FOLDER}/templates`);
        const path = `${places.repository}/${CONFIG_FOLDER}/templates/${name}`;
        const inside = (file: string): boolean => workspace.terrain.owner(realPath(file)) === "repository";
        const bytes = [path, `${path}.liquid`].filter(inside).map(bytesAt).find(Boolean);
        return bytes && stripLayer(config.plain).forward(configText(bytes), () => {});
      }
      case "output":
        if (!workspace.trusted()) throw untrusted("its template runs a command");
        return made.output([name, ...words]);
      case "program":
        return programPath(name);
      case "exists":
        return name !== "" && statOf(realPath(expand(name, places.home, places.home))) !== undefined;
      case "secret": {
        if (!workspace.trusted()) throw untrusted("its template asks for a secret");
        const known = policy === "fetch" ? undefined : recorded?.[memoKey(question)];
        if (known === undefined && policy === "recorded") {
          if (name.endsWith("_json")) throw new NotFetched("needs a secret, which only -S fetches");
          return "<redacted>";
        }
        const secret = known ?? made.secret(name, words, config.settings);
        report.conceal(telltales(secretFields(secret)));
        return secret;
      }
    }
  };
  provideInputs(setting, oracle);
}
