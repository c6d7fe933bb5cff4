import { ATTRIBUTE_NAMES } from "../attributes/attributes.ts";
import { patternFor } from "../attributes/editing.ts";
import { isCipher, sameContent } from "../files/content.ts";
import type { ManagedFile } from "../plan/managed-file.ts";
import { Problem } from "../problem.ts";
import { pathArgument } from "../text/shell.ts";

/**
 * A file that is renamed in the repository leaves its rule behind, and home would get a template's source or
 * ciphertext. Both names wait, so that the next run can still tell.
 */
export function renamesWithoutRules(
  gone: readonly ManagedFile[],
  arrived: readonly ManagedFile[],
): [name: string, Problem][] {
  return gone.flatMap(({ name, base }) => {
    const [was, attributes] = [base?.ancestor.content, base?.setting.attributes ?? {}];
    if (was?.kind !== "file" || was.bytes.length === 0) return [];
    const heir = arrived.find(
      ({ generic }) => sameContent(generic?.content, was) || (attributes.encrypt && isCipher(generic?.content)),
    );
    const lost = ATTRIBUTE_NAMES.filter(
      (each) => each !== "copy" && attributes[each] && heir?.setting.attributes[each] === undefined,
    );
    if (!heir || heir.setting.attributes.ignore || lost.length === 0) return [];
    const problem = new Problem(
      `this looks like ${name} renamed, but lacks its ${lost.join(" and ")}; neither was touched`,
      {
        file: heir.paths.repository,
        hints: [
          `give ${patternFor(heir.name)} the rule in files.conf`,
          `or deploy it as it is: dotmgr -Sl ${pathArgument(heir.name)}`,
        ],
      },
    );
    return [name, heir.name].map((each): [string, Problem] => [each, problem]);
  });
}
