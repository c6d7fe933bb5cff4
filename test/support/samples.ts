export const BLOCK = "one\n##only server\ns\n##else\nl\n##end\ntwo\n";
export const INI = "[ui]\ntheme=dark\n##only gui\nfont=14\n##else\nfont=10\n##end\nzoom=1\n";
export const GENERIC = "##only gui\n x\n##end\none\ntwo\nthree\n";
