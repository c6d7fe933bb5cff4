import { placementOf } from "../attributes/attributes.ts";
import { expand, FILES_NAME } from "../host/places.ts";
import { planAdd } from "../plan/add.ts";
import type { Intent } from "../plan/edit.ts";
import { planGeneralize, withEncryption } from "../plan/generalize.ts";
import { besideTheStage } from "../plan/links.ts";
import type { Step } from "../plan/step.ts";
import { Problem, Skipped } from "../problem.ts";
import { rulesForAdding, rulesNeededBy, withRules } from "../workspace/adding.ts";
import { describeClone } from "../workspace/clones.ts";
import { type Config, loadConfig } from "../workspace/config.ts";
import { gather } from "../workspace/gather.ts";
import { rewriteConfig } from "../workspace/rewrite.ts";
import { carryOut, planEach } from "../workspace/run.ts";
import { specialize } from "../workspace/specialize.ts";
import { survey } from "../workspace/survey.ts";
import { exclusively, openWorkspace, planOptions, type Workspace } from "../workspace/workspace.ts";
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

async function addStep(workspace: Workspace, config: Config, name: string, intent: Intent): Promise<Step> {
  const options = planOptions(workspace, true);
  if (workspace.terrain.behindLink("repository", name))
    throw new Problem("in the repository, one of its folders is a link", { hints: ["add the file by its real path"] });
  const found = await survey(workspace, name, config.settingOf);
  const { home, generic, base, stage, setting } = found;
  const placement = placementOf(setting.attributes);
  if (placement === "none" || placement === "modify")
    throw new Skipped(
      `skipped: files.conf says ${placement === "none" ? "that this host doesn't get it" : "that a script makes it"}`,
    );
  if (home.kind === "blocked") throw home.problem;
  if (home.kind === "foreign")
    return withEncryption(
      planAdd(found, besideTheStage(home.found, workspace.places, workspace.terrain.real), options),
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

export const run: Handler = async (context, request) => {
  const words = attributeWords(request, context.places.home);
  await exclusively(context, async () => {
    const workspace = openWorkspace(context);
    const current = await loadConfig(workspace);
    const { home } = context.places;
    const identity = current.settings["age.identity"];
    const gathered = gather(workspace, request.operands, identity && expand(identity, home, home));
    for (const name of gathered.clones)
      context.report[gathered.named.has(name) ? "fail" : "warn"](await describeClone(home, name));
    const rules = rulesForAdding(workspace, current, gathered, words);
    const config = await loadConfig(workspace, (text) => withRules(text, rules));
    if (config.tagsInDoubt) throw new Problem("nothing can be added until tags.conf is mended");
    const done = carryOut(
      workspace,
      await planEach(workspace, gathered.files, (name) =>
        addStep(workspace, config, name, gathered.named.has(name) ? "deliberate" : "unattended"),
      ),
    );

    const added = [
      ...done.map(({ name }) => name),
      ...workspace.unlinkable,
      ...gathered.emptyFolders.map((name) => `${name}/`),
    ];
    const needed = rulesNeededBy(rules, added);
    const ruled =
      needed.length > 0 ? await rewriteConfig(context, FILES_NAME, (text) => withRules(text, needed)) : undefined;
    // Files that were managed already, or that can't be linked, have yet to follow their attributes.
    const following = [
      ...workspace.unlinkable,
      ...(ruled ? done.filter(({ actions }) => !actions.includes("added")).map(({ name }) => name) : []),
    ];
    const followed =
      following.length > 0 && !context.options.dryRun
        ? await specialize(
            context,
            following.map((name) => `${context.places.repository}/${name}`),
            { link: true },
          )
        : [];

    const handled = [
      ...done,
      ...followed.filter(({ name }) => workspace.unlinkable.includes(name)),
      ...(ruled ? [ruled] : []),
    ];
    const how = await publishingOf(context, request);
    if (how.commit && handled.length > 0)
      await (await import("../workspace/publish.ts")).publish(context, "Add", handled, how);
  });
};
