import type { Attributes } from "../attributes/attributes.ts";
import type { Audience } from "../blocks/condition.ts";
import { type Outline, outline } from "../blocks/parse.ts";
import { detectSystem, systemTags, userName } from "../host/system.ts";
import { type TagsFile, tagsOf } from "../host/tags.ts";
import type { Content } from "../plan/content.ts";
import { textOf } from "../plan/content.ts";

export interface PicturedHost {
  name: string;
  audience: Audience;
}

/** Every host of tags.conf as this machine pictures it. A glob stands for a host that no other line names. */
export async function pictureHosts({ hosts }: TagsFile): Promise<PicturedHost[]> {
  const detected = systemTags(await detectSystem());
  const user = userName(process.env);
  return [...new Set(hosts.map(({ name }) => name))].map((name) => ({
    name,
    audience: { user, tags: tagsOf(hosts, name, detected).tags },
  }));
}

export function outlineOf(content: Content | undefined, attributes: Attributes): Outline | undefined {
  const text = attributes.raw ? undefined : textOf(content);
  return text === undefined ? undefined : outline(text, attributes.comment);
}
