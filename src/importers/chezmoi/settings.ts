import { fileOf } from "../../files/content.ts";
import { CONFIG_FOLDER } from "../../files/names.ts";
import { valueAt } from "../../text/data.ts";
import { type ImportedFiles, note } from "../imported.ts";
import type { Source } from "./source.ts";
import type { Variables } from "./variables.ts";

/** Where chezmoi's configuration says the same as dotmgr's, and whether that is for every host. */
const SETTINGS: [from: string, section: string, key: string, scope: "shared" | "local"][] = [
  ["age.identity", "age", "identity", "local"],
  ["age.recipient", "age", "recipients", "shared"],
  ["age.recipients", "age", "recipients", "shared"],
  ["gpg.recipient", "gpg", "recipient", "shared"],
  ["gpg.symmetric", "gpg", "symmetric", "shared"],
  ["keepassxc.database", "keepassxc", "database", "local"],
];

/** Data becomes data.json, booleans become tags, and what differs by machine is asked for. `used` maps each variable to whether it is more than text. */
export function importSettings(
  imported: ImportedFiles,
  { specials }: Source,
  { shared, config, own, booleans }: Variables,
  used: ReadonlyMap<string, boolean>,
  host: string,
): void {
  const origin = specials.find(({ role }) => role === "config")?.source ?? "chezmoi's configuration";
  const look = (reason: string, source = origin): void => note(imported, "needs a look", source, reason);

  if (Object.keys(shared).length > 0) {
    const source = specials.find(({ role }) => role === "data")?.source ?? origin;
    imported.files.push({
      name: `${CONFIG_FOLDER}/data.json`,
      source,
      content: fileOf(Buffer.from(`${JSON.stringify(shared, undefined, 2)}\n`)),
      executable: false,
      words: [],
    });
  }
  for (const name of booleans) {
    const [here, everywhere] = [valueAt(own, name), valueAt(shared, name)];
    const thisHost = here === true ? host : undefined;
    const holder = here === undefined && everywhere === true ? "*" : thisHost;
    if (holder) imported.tags.set(holder, [...(imported.tags.get(holder) ?? []), name]);
    if (here !== undefined || everywhere === undefined)
      look(
        `.${name} is now a tag${here === true ? ", which this host has" : ""}; on each host where it was true, run dotmgr tags add ${name}`,
      );
  }
  for (const [name, structured] of used) {
    const [here, everywhere] = [valueAt(own, name), valueAt(shared, name)];
    if (JSON.stringify(here ?? everywhere) === JSON.stringify(everywhere) && everywhere !== undefined) continue;
    if (structured || typeof here === "object")
      look(
        `.${name} is a list or table that only this machine's configuration has; put it into ${CONFIG_FOLDER}/data.yaml`,
      );
    else {
      if (everywhere === undefined) imported.shared.push(["ask", name, name]);
      if (here !== undefined) imported.local.push(["vars", name, String(here)]);
    }
  }
  for (const [from, section, key, scope] of SETTINGS) {
    const value = valueAt(config, from);
    if (value !== undefined) imported[scope].push([section, key, [value].flat().join(" ")]);
  }

  if (specials.some(({ role }) => role === "config"))
    note(imported, "skipped", origin, "it is not run; [ask] in config.ini and tags take its place");
  const encrypted = imported.files.find(({ words }) => words.includes("encrypt"));
  if (encrypted && !config.age && !config.gpg)
    look("name your key in local.ini: identity under [age], or recipient under [gpg]", encrypted.source);
  const texts = [
    ...imported.rules,
    ...imported.externals,
    ...imported.files.map(({ content, words }) =>
      content.kind === "file" && !words.includes("raw") ? content.bytes.toString("latin1") : "",
    ),
  ];
  for (const tag of ["sys:debian", "sys:ubuntu", "sys:fedora", "sys:rhel", "sys:arch"].filter((each) =>
    texts.some((text) => text.includes(each)),
  )) {
    look(
      `the tag ${tag} also holds on distributions that are derived from that one`,
      "conditions on .chezmoi.osRelease.id",
    );
  }
}
