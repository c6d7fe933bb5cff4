import { parseRules, RuleSet } from "../attributes/rules.ts";
import { loadConfig } from "../config/load.ts";
import { foundAt } from "../disk/read.ts";
import type { Version } from "../files/content.ts";
import { isCipher, textOf } from "../files/content.ts";
import { FILES_NAME } from "../files/names.ts";
import { gitFolder } from "../git/layout.ts";
import { changedOnBothSides, versionAt } from "../git/pull/tips.ts";
import { type Arbiter, mergeByLines } from "../git/pull/unmerged.ts";
import { findUpstream } from "../git/remote.ts";
import type { Clash } from "../plan/resolve.ts";
import { attempt, attemptAsync, Skipped } from "../problem.ts";
import { keysOf } from "../read/generic.ts";
import type { Run } from "../repository/run.ts";
import { takeSnapshot } from "../repository/snapshot.ts";
import { decrypted, encrypted } from "../secrets/encryption.ts";
import { decisionOn } from "./decisions.ts";

/** Merges what can be merged, follows earlier decisions unless they are `reopened`, and notes the rest in plain text. */
export function arbiterFor(
  run: Run,
  commit: string,
  open: Map<string, Clash>,
  reopened?: (name: string) => boolean,
): Arbiter {
  const forgettingSide = sideThatForgot(run.places.repository, commit);
  return async (stored) => {
    const side = await forgettingSide(stored);
    if (side) return side;
    let plain = stored;
    const verdict = await throughEncryption(run, async (clash) => {
      plain = clash;
      const decided = reopened?.(clash.name) ? undefined : decisionOn(run.places, clash);
      return decided ?? mergeByLines(clash);
    })(stored);
    if (!verdict && !open.has(plain.name)) open.set(plain.name, plain);
    return verdict;
  };
}

/** The conflicts that the next pull will meet, as far as the last fetch shows, in plain text. */
export async function remoteConflicts(run: Run): Promise<Clash[]> {
  const { repository } = run.places;
  const open = new Map<string, Clash>();
  // With no remote there is nothing to conflict with.
  await attemptAsync(async () => {
    if (!gitFolder(repository)) return;
    const { tracking } = await findUpstream(repository);
    const arbiter = arbiterFor(run, tracking, open);
    for (const clash of await changedOnBothSides(repository, tracking, "work tree")) await arbiter(clash);
  });
  return [...open.values()];
}

/** Lets a pull merge encrypted files by their plain text, also where only one side has encrypted the file so far. */
function throughEncryption(run: Run, arbiter: Arbiter): Arbiter {
  return async (clash) => {
    const cipher = [clash.theirs, clash.mine].find((side) => isCipher(side?.content))?.content;
    const turned = cipher && [clash.mine, clash.theirs].some((side) => side && !isCipher(side.content));
    const snapshot = takeSnapshot(run);
    if (!turned && !snapshot.state.records.get(clash.name)?.setting.attributes.encrypt) return arbiter(clash);
    const keys = keysOf(snapshot, await loadConfig(snapshot));
    const sides: (Version | undefined)[] = [];
    try {
      for (const side of [clash.base, clash.mine, clash.theirs])
        sides.push(side && { ...side, content: await decrypted(keys, side.content) });
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
      // Without the key only a whole side can win, and not one in plain text.
      const verdict = await arbiter(clash);
      return typeof verdict === "string" && (!clash[verdict] || isCipher(clash[verdict].content)) ? verdict : undefined;
    }
    const [base, mine, theirs] = sides;
    const verdict = await arbiter({ name: clash.name, base, mine, theirs });
    const chosen = typeof verdict === "string" ? clash[verdict] : verdict;
    if (!chosen || (typeof verdict === "string" && isCipher(chosen.content))) return verdict;
    return { ...chosen, content: await encrypted(keys, chosen.content, cipher) };
  };
}

/** An edit doesn't stand against `forget`: it stays in the file that its host keeps. */
function sideThatForgot(repository: string, commit: string): (clash: Clash) => Promise<"mine" | "theirs" | undefined> {
  // Read now, for during a rebase the work tree is somebody else's.
  const own = foundAt(`${repository}/${FILES_NAME}`);
  return async ({ name, mine, theirs }) => {
    if (Boolean(mine) === Boolean(theirs)) return undefined;
    const file = theirs ? own : await versionAt(repository, commit, FILES_NAME);
    const rules = new RuleSet(parseRules(textOf(file?.content) ?? "", FILES_NAME));
    if (attempt(() => rules.attributesOf(name).forgotten) !== true) return undefined;
    return theirs ? "mine" : "theirs";
  };
}
