import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Folder, PROJECT } from "./support/fleet.ts";

const project = new Folder(PROJECT);
const page = project.read("docs/architecture.md");
const sources = new Map(project.files("src").map((path) => [path, project.read(path)]));
const importsOf = (path) =>
  [...sources.get(path).matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(([, given]) => join(dirname(path), given));
const filesWith = (pattern) => [...sources].flatMap(([path, text]) => (pattern.test(text) ? path : [])).sort();

test("imports point down the architecture page's table", () => {
  const order = [...page.matchAll(/^\| `(src\/\w+)`/gm)].map(([, folder]) => folder);
  const rank = (path) =>
    dirname(path) === "src" ? order.length : order.findIndex((folder) => path.startsWith(`${folder}/`));
  const paths = [...sources.keys()];
  expect(paths.filter((path) => rank(path) < 0)).toEqual([]);
  expect(
    paths.flatMap((path) =>
      importsOf(path).flatMap((target) => (rank(target) < rank(path) ? `${path} > ${target}` : [])),
    ),
  ).toEqual([]);
});

test("no imports form a circle, counting lazy ones and those of types", () => {
  const [visited, circles] = [new Set(), []];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push(trail.slice(trail.indexOf(path)));
    if (visited.has(path)) return;
    visited.add(path);
    for (const target of importsOf(path)) visit(target, [...trail, path]);
  };
  for (const path of sources.keys()) visit(path, []);
  expect(circles).toEqual([]);
});

test("only the command table and the libraries' wrappers load lazily", () => {
  expect(filesWith(/\b(import|require)\(/)).toEqual(["src/cli/table.ts", "src/libraries.ts"]);
});

test("a plan is written, and a commit made, only behind its gate", () => {
  expect(filesWith(/\bwritePlan\(|new Changer\(/)).toEqual(["src/apply/apply.ts", "src/apply/write.ts"]);
  expect(filesWith(/\bwriteAtomic\(/).filter((path) => !/^src\/(apply|disk|state)\//.test(path))).toEqual([]);
  expect(filesWith(/await commit\(/)).toEqual(filesWith(/await passCommitGate\(/));
});

test("every function that the architecture page names exists", () => {
  const walk = page.slice(0, page.indexOf("## State"));
  const names = [...walk.matchAll(/`([a-zA-Z]+)`/g)].map(([, name]) => name).filter((name) => /[A-Z]/.test(name));
  expect(names.length).toBeGreaterThan(30);
  expect(
    names.filter((name) => filesWith(new RegExp(`(function\\*?|interface|class) ${name}\\b`)).length === 0),
  ).toEqual([]);
});
