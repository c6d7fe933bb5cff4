import { parse } from "postcss";
import { expect, test } from "vitest";
import { fleet, fresh } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

test("CSS: an inactive line is a comment to a real parser, whatever it holds, and comes back", () => {
  const generic =
    'a { top: 0 }\n/*##only server*/\nb { top: 1px } /* why */\n/* two\n   lines */\nc::after { content: "*/ *\\/" }\n\n/*##end*/\nd { top: 0 }\n';
  const { laptop, server } = fleet({ "style.css": generic });
  const selectors = (host) => parse(host.read("style.css")).nodes.flatMap((node) => node.selector ?? []);
  expect([selectors(laptop), selectors(server)]).toEqual([
    ["a", "d"],
    ["a", "b", "c::after", "d"],
  ]);
  laptop.edit("style.css", "1px", "2px");
  laptop.edit("style.css", "/*##end", "e { top: 0 }\n/* a note */\n/*##end");
  laptop.run("-Gs");
  server.run("-Ss");
  expect(server.read("style.css")).toBe(
    generic.replace("1px", "2px").replace("/*##end", "e { top: 0 }\n/* a note */\n/*##end"),
  );
  expect(selectors(laptop)).toEqual(["a", "d"]);
});

testWith("xmllint")("XML: an inactive line is a comment to xmllint, whatever it holds, and comes back", () => {
  const generic =
    '<?xml version="1.0"?>\n<r>\n  <!--##only server-->\n  <a flag="--x ---">1</a> <!-- why -->\n  <a>-\\-</a>-\n  <!--##else-->\n  <b/>\n  <!--##end-->\n</r>\n';
  const { laptop, server } = fleet({ "fonts.conf": generic });
  const count = (host) => host.exec("xmllint", ["--xpath", "concat(count(//a), count(//b))", "fonts.conf"]);
  expect([count(laptop), count(server)]).toMatchObject([
    { stdout: "01\n", stderr: "" },
    { stdout: "20\n", stderr: "" },
  ]);
  laptop.edit("fonts.conf", ">1<", ">2<");
  laptop.run("-G");
  expect(laptop.repo.read("fonts.conf")).toBe(generic.replace(">1<", ">2<"));
});

test("directives of the other kind of comment get a warning", () => {
  const host = fresh({ "h.html": "/*##only gui*/\n/*##end*/\n<!--##only server-->\n<p>\n<!--##end-->\n" });
  expect(host.fails("check")).toContain("h.html:3: this is ordinary text");
});
