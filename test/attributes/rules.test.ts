import { describe, expect, test } from "vitest";
import { FILES, fleet, fresh } from "../support/fleet.ts";

describe("files.conf", () => {
  test.each([
    ["x cpoy", /unknown attribute "cpoy"\n +did you mean copy/],
    ["x mode=999", /"999" is no value for mode\n.*mode=600/],
    ["x eol=crfl", /did you mean crlf/],
    ["x copy=yes", /takes no value/],
    ['x path="a', /never closed/],
  ])("the line %s is reported, and holds back only its files", (line, message) => {
    const host = fresh({ [FILES]: `\n${line}\n`, x: "", y: "" });
    for (const command of ["-Sl", "check"])
      expect(host.fails(command)).toMatch(new RegExp(`files.conf:2: .*${message.source}`, "s"));
    expect([host.has("x"), host.has("y")]).toEqual([false, true]);
  });

  test("a pulled rule takes effect in the same run", () => {
    const { laptop, server } = fleet({ ".rc": "x\n" });
    laptop.publish({ [FILES]: "##only server\n.rc ignore\n##end\n" });
    server.run("-Ssl");
    laptop.run("-Sl");
    expect([server.has(".rc"), server.stage.has(".rc"), laptop.has(".rc")]).toEqual([false, false, true]);
    expect([server.run("list", "--ignored").stdout, server.run("list").stdout.includes(".rc")]).toEqual([
      ".rc\n",
      false,
    ]);
    server.run("status", "--check");
  });
});
