import { FILES } from "./fleet.ts";

export const BLOCK = "one\n##only server\ns\n##else\nl\n##end\ntwo\n";
export const INI = "[ui]\ntheme=dark\n##only gui\nfont=14\n##else\nfont=10\n##end\nzoom=1\n";
export const GENERIC = "##only gui\n x\n##end\none\ntwo\nthree\n";

export const REPOSITORY = {
  ".rc": "##only server\ns\n##else\nl\n##end\n",
  ".ssh/config": "c",
  [`${"long/".repeat(60)}größe`]: "x",
  gui: "g",
  moved: "m",
  part: "p",
  token: '{{ "echo" | secret: "classified" }}',
  [FILES]:
    "/.ssh/ mode=700\n/.ssh/config mode=600\n/moved path=there\n/part section\n/token template\n##not gui\n/gui ignore\n##end\n",
};
