import { describe, expect, test } from "vitest";
import { lensFor } from "../../src/layers/lens.ts";
import cases from "../cases/blocks.json";

const lens = (tags = [], user = "ann") => lensFor({ audience: { user, tags }, attributes: {} });
const specialize = (generic, tags?, user?) =>
  lens(tags, user)
    .specialize(Buffer.from(generic), () => {})
    .toString();
const generalize = (generic, live, tags?, force = false) =>
  lens(tags).generalize(Buffer.from(generic), Buffer.from(live), force).toString();
const warnings = (generic) => {
  const found = [];
  lens().specialize(Buffer.from(generic), (warning) => found.push(`${warning.line}: ${warning.message}`));
  return found;
};
const block = (...lines) => `##only a\n${lines.map((line) => `${line}\n`).join("")}##end\n`;

describe.each(cases)("$name", ({ tags, generic, specific }) => {
  test("specializes", () => expect(specialize(generic, tags)).toBe(specific));
  test("generalizes", () => expect(generalize(generic, specific, tags)).toBe(generic));
  test("generalizes with nothing to compare with", () => expect(generalize("", specific, tags)).toBe(generic));
});

test.each([
  ["root@*", [], "root", true],
  ["root@*", [], "ann", false],
  ["ann@server", ["server"], "ann", true],
  ["ann@server", [], "ann", false],
  ["!root@*+server", ["server"], "ann", true],
  ["work+sys:linux", ["work", "sys:linux"], "ann", true],
  ["büro", ["büro"], "ann", true],
])("##only %s with tags %j as %s: %s", (condition, tags, user, active) => {
  expect(specialize(`##only ${condition}\nx\n##end\n`, tags, user).includes("\nx\n")).toBe(active);
});

test("words after end are a remark", () =>
  expect(specialize("##only a\nx\n##end of a\ny\n")).toBe("##only a\n#x\n##end of a\ny\n"));
test("a file with CR endings has lines", () =>
  expect(specialize("##only a\rx\r##end\r")).toBe("##only a\r#x\r##end\r"));
test("a literal CR in a mapping is no line end", () =>
  expect(specialize(block("map a :x\rb"))).toBe(block("#map a :x\rb")));
test("a binary file is left alone", () => expect(specialize(block("\0x"))).toBe(block("\0x")));
test("TOML tables and shell tests keep classic's bytes", () => {
  expect(specialize(block("[[a]]", "[[ -f x ]] && y"))).toBe(block("#[[a]]", "#[[ -f x ]] && y"));
});
test("Lua's [[ does not open a long comment, and comes back", () => {
  const generic = "----only a\n[[one\n----end\n";
  expect(specialize(generic)).toBe("----only a\n-- [[one\n----end\n");
  expect(generalize(generic, "----only a\n-- [[one two\n----end\n")).toBe("----only a\n[[one two\n----end\n");
});

test.each(["##only", "##only a+", "##not !", "##only a++b", "##only @x"])(
  "%s is refused with its line",
  (directive) => {
    expect(() => specialize(`x\n${directive}\ny\n##end\n`)).toThrow(expect.objectContaining({ line: 2 }));
  },
);

test("unclosed and stray directives warn with their line", () => {
  expect(warnings("# rc\n##only a\nx\n")).toEqual(["2: this block has no ##end, so it runs to the end of the file"]);
  expect(warnings("x\n##only a\nx\n")).toEqual(["2: this block has no ##end, so it is treated as ordinary text"]);
  expect(warnings("x\n##end\n")).toEqual(["2: stray ##end: no block is open"]);
});

describe("in an inactive block", () => {
  const generic = block("port 22");
  test.each([
    [["#port 23"], ["port 23"]],
    [
      ["#port 22", "#port 23"],
      ["port 22", "port 23"],
    ],
    [
      ["#port 22", "port 23"],
      ["port 22", "port 23"],
    ],
    [
      ["# a note", "#port 22"],
      ["# a note", "port 22"],
    ],
    [["# port is fixed"], ["# port is fixed"]],
    [
      ["#port 22", "#  indented"],
      ["port 22", "  indented"],
    ],
    [
      ["#port 22", "###end"],
      ["port 22", "###end"],
    ],
  ])("%j is recorded as %j", (live, source) => expect(generalize(generic, block(...live))).toBe(block(...source)));

  test("a line indented by one space stays code when edited", () => {
    expect(generalize(block(" port 22"), block("# port 23"))).toBe(block(" port 23"));
  });
  test("wrapped lines keep their comments", () => {
    expect(generalize("#off\n# why\nx\n", block("#off", "# why", "x"))).toBe(block("#off", "# why", "x"));
  });
  test("moved lines return to their source", () => {
    expect(generalize(block(" one", "two", "three"), block("#two", "#three", "# one"))).toBe(
      block("two", "three", " one"),
    );
  });
  test("new line endings are taken over", () => {
    expect(generalize(block(" x"), block("# x").replaceAll("\n", "\r\n"))).toBe(block(" x").replaceAll("\n", "\r\n"));
  });
});

describe("editing directives", () => {
  test("adding this host's tag brings the lines to life", () => {
    expect(generalize(block("x"), "##only a b\n#x\n##end\n", ["b"])).toBe("##only a b\nx\n##end\n");
  });
  test("swapping branches keeps both as they were", () => {
    const generic = "##only a\n#c\nx\n##else\n#d\ny\n##end\n";
    expect(generalize(generic, specialize(generic).replace("only", "not"))).toBe(generic.replace("only", "not"));
  });
  test("removing a block but not its leaders is refused, unless forced", () => {
    expect(() => generalize(block("x"), "#x\n")).toThrow("its block is gone");
    expect(generalize(block("x"), "#x\n", [], true)).toBe("#x\n");
    expect(generalize(block("# why", "x"), "## why\nx\n")).toBe("## why\nx\n");
  });
  test("a block saved before its end was typed is refused", () => {
    expect(() => generalize("# rc\nx\n", "# rc\n##only a\nx\n")).toThrow(expect.objectContaining({ line: 2 }));
  });
});

describe("an edit that comes with another", () => {
  test.each([
    ["indenting", block("b=1", "# c"), block("  #b=1", "  ## c"), block("  b=1", "  # c")],
    ["a new condition", block("port 22", "x"), "##only a b\n#port 23\n#x\n##end\n", "##only a b\nport 23\nx\n##end\n"],
    ["wrapping", "#off 1\nx\n", block("#off 2", "x"), block("#off 2", "x")],
    [
      "a note for a line indented by one space",
      block(" port 22"),
      block("# port is gone now"),
      block("# port is gone now"),
    ],
  ])("%s", (_, generic, live, source) => expect(generalize(generic, live, ["b"])).toBe(source));

  test.each([
    ["a lost end", `#!/bin/sh\n${block("x")}`, "#!/bin/sh\n##only a\n#x\n"],
    ["a second leader", "[a]\n;;only a\nx\n;;end\n", `[a]\n;;only a\n;x\n;;end\n${block()}`],
    ["a formatter", block("port 22"), "## only a\n# port 22\n## end\n"],
  ])("%s never comments a line out for every host", (_, generic, live) =>
    expect(() => generalize(generic, live)).toThrow("its block is gone"),
  );
});
