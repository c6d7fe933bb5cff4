import { Problem } from "../../problem.ts";
import { jsonTooDeep } from "../../text/nesting.ts";
import { commentLayer } from "../comments.ts";
import { ignoreWarnings, type Layer, type Setting } from "../layer.ts";
import { DIRECTIVE, shownText, stripLayer, type Visibility, visibility } from "../strip.ts";
import { mergeJson } from "./merge.ts";
import { masked, patch } from "./patch.ts";
import { canonical, faultIn, hasComments, mendCommas, strictValue, toValue, treeOf, tryTree } from "./value.ts";

function meaningOf(text: string): string | undefined {
  const value = strictValue(text);
  return value && canonical(value);
}

/** Whether a source holds no comment but its directives, on any host. */
export function isStrict({ lines, kinds }: Visibility): boolean {
  return !hasComments(lines.filter((_, at) => kinds[at] !== DIRECTIVE).join(""));
}

/**
 * Blocks in JSON. A file with comments of its own is handled like any other text, and so is one with neither blocks
 * nor local keys. Any other is stripped, has its commas mended, and comes back value by value.
 */
export function jsonLayer(setting: Setting): Layer {
  const { strip, local } = setting.attributes;
  const isPlain = ({ found }: Visibility): boolean => !local && !found?.blocks.length;
  const asText = strip ? stripLayer(setting) : commentLayer(setting);
  const strictly = (source: string): Visibility | undefined => {
    const seen = visibility(source, setting);
    return strip !== false && isStrict(seen) ? seen : undefined;
  };

  const forward: Layer["forward"] = (source, warn) => {
    const seen = strictly(source);
    if (!seen) return asText.forward(source, warn);
    // Local keys can't be found in a file that is too deep to read, so it is not deployed either.
    const deep = local && jsonTooDeep(source);
    if (deep) throw deep;
    if (!seen.found) return source;
    seen.found.warnings.forEach(warn);
    treeOf(masked(seen), "any commas");
    return mendCommas(shownText(seen));
  };

  const backAsText: Layer["back"] = (source, edited, force) => {
    const result = asText.back(source, edited, force);
    const faultOf = (text: string) => faultIn(forward(text, ignoreWarnings), "with comments");
    const fault = force ? undefined : faultOf(result);
    if (fault && !faultOf(source)) throw unfinished(fault);
    return result;
  };

  return {
    forward,
    back(source, edited, force) {
      const seen = strictly(source);
      if (!seen || (!seen.found && (isPlain(seen) || meaningOf(source) === undefined)))
        return backAsText(source, edited, force);
      const tree = tryTree(edited, "strict");
      if (tree instanceof Problem) {
        // Without blocks, nothing is at stake if the file has just gained its first comment or block.
        if (!seen.found && (force || hasComments(edited) || !(tryTree(edited, "with comments") instanceof Problem)))
          return backAsText(source, edited, force);
        throw hasComments(edited)
          ? tree.in("", "a JSON file with hidden blocks takes no comments; add them with dotmgr edit")
          : unfinished(tree);
      }
      // Only a header is hidden.
      if (isPlain(seen)) return stripLayer(setting).back(source, edited, force);
      const wanted = toValue(tree, edited);
      const patched = patch(seen, wanted);
      const result = seen.found ? patched : mendCommas(patched);
      if (meaningOf(forward(result, ignoreWarnings)) !== canonical(wanted)) {
        throw new Problem("this change can't be fitted between the file's blocks", {
          hints: ["make it with dotmgr edit"],
        });
      }
      return result;
    },
    reconcile: reconcileJson,
    isExact: (source) => isPlain(visibility(source, setting)),
    merge: mergeJson,
  };
}

export function reconcileJson(specific: string, live: string): string {
  const meaning = meaningOf(specific);
  return meaning !== undefined && meaning === meaningOf(live) ? live : specific;
}

export function unfinished(problem: Problem): Problem {
  const hints = ["nothing was recorded; finish the file, or wait until its program has written it"];
  return new Problem(problem.message, { line: problem.line, hints });
}

/** What is wrong with JSON that a host would get, if anything. */
export function jsonProblem(specific: string): Problem | undefined {
  return specific.trim() === "" ? undefined : faultIn(specific, hasComments(specific) ? "with comments" : "strict");
}
