import { type Data, loadData } from "../config/data.ts";
import { type Config, loadConfig } from "../config/load.ts";
import { bytesAt, realPath, statOf } from "../disk/read.ts";
import { CONFIG_FOLDER, expand } from "../host/places.ts";
import { programPath } from "../host/programs.ts";
import type { Memo, Setting } from "../layers/layer.ts";
import { stripLayer } from "../layers/strip.ts";
import { memoKey, provideInputs, type TemplateInputs } from "../layers/template/inputs.ts";
import { NotFetched, Problem } from "../problem.ts";
import type { Report } from "../report.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { untrusted } from "../repository/trust.ts";
import { Lookups } from "../secrets/lookup.ts";
import { searchTerms } from "../secrets/scan.ts";
import { configText } from "../text/encoding.ts";
import { secretFields } from "../text/secret-fields.ts";

const sources = new WeakMap<Snapshot, Promise<{ config: Config; data: Data }>>();
/** By group, since one command may open several workspaces and must still ask each vault only once. */
let lookups: { group: string; made: Lookups } | undefined;

async function load(snapshot: Snapshot): Promise<{ config: Config; data: Data }> {
  const silent: Report = { ...snapshot.report, warn: () => {}, fail: () => {} };
  const config = await loadConfig({ ...snapshot, report: silent });
  return { config, data: await loadData(snapshot, config) };
}

/** Lets a setting's template ask for what its memo lacks. `recorded` is what the last -S was told. */
export async function connect(snapshot: Snapshot, setting: Setting, recorded?: Memo): Promise<void> {
  const { places, report, group, secrets: policy = "fetch" } = snapshot;
  const loading = sources.get(snapshot) ?? load(snapshot);
  sources.set(snapshot, loading);
  const { config, data } = await loading;
  if (lookups?.group !== group) lookups = { group, made: new Lookups(places.home, report) };
  const { made } = lookups;

  const oracle: TemplateInputs = (question) => {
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
        const inside = (file: string): boolean => snapshot.folderCache.owner(realPath(file)) === "repository";
        const bytes = [path, `${path}.liquid`].filter(inside).map(bytesAt).find(Boolean);
        return bytes && stripLayer(config.plain).forward(configText(bytes), () => {});
      }
      case "output":
        if (!snapshot.trusted()) throw untrusted("its template runs a command");
        return made.output([name, ...words]);
      case "program":
        return programPath(name);
      case "exists":
        return name !== "" && statOf(realPath(expand(name, places.home, places.home))) !== undefined;
      case "secret": {
        if (!snapshot.trusted()) throw untrusted("its template asks for a secret");
        const known = policy === "fetch" ? undefined : recorded?.[memoKey(question)];
        if (known === undefined && policy === "recorded") {
          if (name.endsWith("_json")) throw new NotFetched("needs a secret, which only -S fetches");
          return "<redacted>";
        }
        const secret = known ?? made.secret(name, words, config.settings);
        report.conceal(searchTerms(secretFields(secret)));
        return secret;
      }
    }
  };
  provideInputs(setting, oracle);
}
