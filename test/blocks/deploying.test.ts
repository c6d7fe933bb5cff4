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

test("a malformed directive gets file, line and cause; the others go through", () => {
  const host = fresh({ ".bad": "x\n##only a+\n##end\n", ".good": "g\n" });
  expect(host.fails("-Sl")).toContain('repository/.bad:2: "a+" is not a valid condition');
  expect([host.has(".bad"), host.read(".good")]).toEqual([false, "g\n"]);
});
