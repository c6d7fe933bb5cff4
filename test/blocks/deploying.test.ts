import { describe, expect, test } from "vitest";
import cases from "../cases/blocks.json";
import { fresh, TAGS } from "../support/fleet.ts";

describe.each(cases)("$name", ({ path, tags, generic, specific }) => {
  test("deploys", () => {
    const host = fresh({ [TAGS]: `laptop: ${tags.join(" ")}\n`, [path]: generic });
    host.run("-Sl");
    expect(host.read(path)).toBe(specific);
  });
});
