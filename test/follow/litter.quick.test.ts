import { expect, test } from "vitest";
import { isLitter, LITTER } from "../../src/files/litter.ts";
import { Folder, PROJECT } from "../support/fleet.ts";

test("the manual lists exactly what is litter", () => {
  const page = new Folder(PROJECT).read("docs/folders.md").replace(/\n {2}/g, " ");
  const listed = [...page.matchAll(/^- \*\*([a-z ]+):\*\* (`.*)$/gm)].map(([, kind, names]) => [
    kind,
    names.replaceAll("`", ""),
  ]);
  expect(Object.fromEntries(listed)).toEqual(LITTER);
});

test.each([
  "lazy-lock.json",
  "flake.lock",
  "history.zsh",
  "log.lua",
  "cache.fish",
  "gpg.socket",
  "catalog",
  "blog/",
  "undo.vim",
])("%s is no litter", (name) => {
  expect(isLitter(`folder/${name}`)).toBe(false);
});
