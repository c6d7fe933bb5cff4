import { applyPlan, planEach } from "../apply/apply.ts";
import { rewriteConfig } from "../apply/rewrite.ts";
import { placementOf } from "../attributes/attributes.ts";
import { type Config, loadConfig } from "../config/load.ts";
import { expand, FILES_NAME } from "../host/places.ts";
import { specialize } from "../operations/specialize.ts";
import { planAdd } from "../plan/add.ts";
import type { Intent } from "../plan/edit.ts";
import { planGeneralize, withEncryption } from "../plan/generalize.ts";
import { besideTheStage } from "../plan/links.ts";
import type { Step } from "../plan/step.ts";
import { Problem, Skipped } from "../problem.ts";
import { findAdditions } from "../read/additions.ts";
import { describeClone } from "../read/clones.ts";
import { survey } from "../repository/managed-file.ts";
import { exclusively, planOptions, type Snapshot, takeSnapshot } from "../repository/snapshot.ts";
import { rulesForAdding, rulesNeededBy, withRules } from "../tree/new-rules.ts";
import { publishingOf } from "./publishing.ts";
import type { Handler, Request } from "./request.ts";
import { checkedWords } from "./words.ts";

const SWITCHES = ["copy", "create", "encrypt", "exact", "raw", "section", "strip", "template"];
const VALUED = ["comment", "local", "mode"];

function attributeWords({ flag, values }: Request, home: string): string[] {
  const valued = VALUED.flatMap((name) =>
    values(name).length > 0 ? `${name}=${name === "local" ? values(name).join(",") : values(name).at(-1)}` : [],
  );
  return checkedWords([...SWITCHES.filter(flag), ...valued, ...values("set")], home);
}

async function addStep(snapshot: Snapshot, config: Config, name: string, intent: Intent): Promise<Step> {
  const options = planOptions(snapshot, true);
  if (snapshot.folderCache.behindLink("repository", name))
    throw new Problem("in the repository, one of its folders is a link", { hints: ["add the file by its real path"] });
  const found = await survey(snapshot, name, config.settingOf);
  const { home, generic, base, stage, setting } = found;
  const placement = placementOf(setting.attributes);
  if (placement === "none" || placement === "modify")
    throw new Skipped(
      `skipped: files.conf says ${placement === "none" ? "that this host doesn't get it" : "that a script makes it"}`,
    );
  if (home.kind === "blocked") throw home.problem;
  if (home.kind === "foreign")
    return withEncryption(
      planAdd(found, besideTheStage(home.found, snapshot.places, snapshot.folderCache.real), options),
      found,
      false,
    );
  if (generic && base) return withEncryption(planGeneralize(found, options, intent), found, options.force);
  // The repository has dropped the file, and the user wants it back.
  const live = home.kind === "live" ? home.found : stage;
  if (live) return planAdd(found, live, options);
  if (placement === "section")
    throw new Problem("has no section yet", {
      hints: ["put comment lines with >>> dotmgr >>> and <<< dotmgr <<< around your part"],
    });
  throw new Problem("its place in home holds no file to add", { hints: ["restore it: dotmgr -Sl"] });
}

export const handle: Handler = async (run, request) => {
  const words = attributeWords(request, run.places.home);
  await exclusively(run, async () => {
    const snapshot = takeSnapshot(run);
    const current = await loadConfig(snapshot);
    const { home } = run.places;
    const identity = current.settings["age.identity"];
    const additions = findAdditions(snapshot, request.operands, identity && expand(identity, home, home));
    for (const name of additions.clones)
      run.report[additions.named.has(name) ? "fail" : "warn"](await describeClone(home, name));
    const rules = rulesForAdding(snapshot, current, additions, words);
    const config = await loadConfig(snapshot, (text) => withRules(text, rules));
    if (config.tagsInDoubt) throw new Problem("nothing can be added until tags.conf is mended");
    const done = applyPlan(
      snapshot,
      await planEach(snapshot, additions.files, (name) =>
        addStep(snapshot, config, name, additions.named.has(name) ? "deliberate" : "unattended"),
      ),
    );

    const added = [
      ...done.map(({ name }) => name),
      ...snapshot.unlinkable,
      ...additions.emptyFolders.map((name) => `${name}/`),
    ];
    const needed = rulesNeededBy(rules, added);
    const ruled =
      needed.length > 0 ? await rewriteConfig(run, FILES_NAME, (text) => withRules(text, needed)) : undefined;
    // Files that were managed already, or that can't be linked, have yet to follow their attributes.
    const following = [
      ...snapshot.unlinkable,
      ...(ruled ? done.filter(({ actions }) => !actions.includes("added")).map(({ name }) => name) : []),
    ];
    const followed =
      following.length > 0 && !run.options.dryRun
        ? await specialize(
            run,
            following.map((name) => `${run.places.repository}/${name}`),
            { link: true },
          )
        : [];

    const handled = [
      ...done,
      ...followed.filter(({ name }) => snapshot.unlinkable.includes(name)),
      ...(ruled ? [ruled] : []),
    ];
    const how = await publishingOf(run, request);
    if (how.commit && handled.length > 0)
      await (await import("../sharing/commit.ts")).publish(run, "Add", handled, how);
  });
};
