import { describe, expect, test } from "vitest";
import { readScript } from "../../src/setup/script.ts";
import { parseScript } from "../../src/setup/script-syntax.ts";

const said = (script, tags = []) =>
  readScript(parseScript(script), tags).actions.map((action) => action.script ?? action.words.join("|"));
const choices = (script, tags = []) => readScript(parseScript(script), tags).choices;

describe("the language", () => {
  test.each([
    ["a b { remind x }\na c { remind y }", ["a", "b"], ["x"]],
    ["sys.linux, sys.windows Cygwin { remind: x }", ["sys:linux"], ["x"]],
    ["sys.linux,\n  sys.windows Cygwin\n{\n remind x\n}", ["sys:windows"], []],
    ["a !Vm { remind x }", ["a", "Vm"], []],
    ["a { b { remind x } c{remind y} }\nremind z", ["a", "c"], ["y", "z"]],
    ["late { remind x }\ndefine late\nlate { remind y }", [], ["y"]],
    ['# note\nremind "a \\"b\\" # c" \'d }\' e # f', [], ['a "b" # c|d }|e']],
    ["a { $ echo ${HOME} '}' { x; } }\nremind y", ["a"], ["echo ${HOME} '}' { x; }", "y"]],
    ["$: set -e\n   A=b\n\n   echo $A\nremind y", [], ["set -e\nA=b\n\necho $A", "y"]],
    ["$:\n      A=b\n    echo $A\n remind y", [], ["A=b\necho $A", "y"]],
    ["a {\r\n  $: one\r\n     two\r\n}\r\n", ["a"], ["one\ntwo"]],
    ["comment {\nsys:linux (\n ...\n}\n}\nremind y", [], ["y"]],
    ["brew { noop }\npip {a}\nmkdir ~/{a,b}", [], ["{a}", "~/{a,b}"]],
  ])("%j with %j", (script, tags, expected) => expect(said(script, tags)).toEqual(expected));

  test("choices are the capitalized tags that matter here", () => {
    const script =
      "Dev { define py\n Php {} }\npy { Three { noop } }\nsys:linux !Vm { noop }\nsys:osx Mac { noop }\nWin { sys:windows { noop } }";
    expect([choices(script, ["sys:linux"]), choices(script, ["sys:linux", "Dev"])]).toEqual([
      ["Dev", "Vm"],
      ["Php", "Three", "Vm"],
    ]);
  });
});
