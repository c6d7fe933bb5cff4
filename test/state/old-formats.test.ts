import { expect, test } from "vitest";
import { Machine, PROJECT } from "../support/fleet.ts";

const MADE_IN = "/tmp/old-home";
const BLOCKS = "one\n##only gui\ngui\n##else\nother\n##end\ntwo\nthree\n";
const PENDING = [
  ".blocks.json",
  ".copied",
  ".edited",
  ".encrypted",
  ".local.ini",
  ".merged",
  ".renamed",
  ".section",
  ".template",
];

/** The home that scripts/make-old-home.sh made with commit 0f33da7, moved to a scratch folder. */
function formatOne() {
  const host = new Machine();
  expect(host.exec("tar", ["-xpzf", `${PROJECT}/test/fixtures/format-1.tar.gz`]).stderr).toBe("");
  for (const name of host.files().filter((each) => host.isLink(each) && host.target(each).startsWith(MADE_IN))) {
    const target = host.target(name).replace(MADE_IN, host.root);
    host.exec("ln", ["-sfn", target, name]);
  }
  host.state.write("trust", host.repo.root);
  return host;
}
const texts = (host) =>
  Object.fromEntries([...PENDING, ".clean", ".recorded", ".link", ".replaced"].map((name) => [name, host.read(name)]));

test("a home of format 1 opens with its pending edits, and nothing changes", () => {
  const host = formatOne();
  const [snapshot, before, generic] = [host.snapshot(), texts(host), host.repo.snapshot()];
  const { files } = JSON.parse(host.run("status", "--json").stdout);
  expect(files.filter(({ state }) => state !== "clean").map(({ path, state }) => [path, state])).toEqual(
    PENDING.map((name) => [name, "edited"]),
  );
  for (const args of [["diff"], ["history"], ["check"], ["-G", "-n"], ["-Sl", "-n"]]) host.run(...args);
  expect(host.snapshot()).toEqual(snapshot);
  host.run("-Sl");
  expect([texts(host), host.repo.snapshot(), host.backups()]).toEqual([
    before,
    generic,
    expect.arrayContaining(["before dotmgr\n"]),
  ]);
});

test("its pending edits are recorded, and only they", () => {
  const host = formatOne();
  const before = texts(host);
  expect(host.run("-G").stderr).toBe("");
  expect(texts(host)).toEqual(before);
  expect(
    [".edited", ".copied", ".renamed", ".merged", ".template", ".section", ".local.ini", ".blocks.json"].map((name) =>
      host.repo.read(name),
    ),
  ).toEqual([
    ...Array(3).fill(`${BLOCKS}pending\n`),
    `${BLOCKS.replace("one", "ONE")}pending\n`,
    "host {{ host.name }}\nend\npending\n",
    "ours\npending\n",
    "[a]\nshared=2\n",
    '{\n  ////only gui\n  "font": 14,\n  ////end\n  "zoom": 2\n}\n',
  ]);
  expect([host.run("cat", ".encrypted").stdout, host.repo.read(".encrypted")]).toEqual([
    "classified\npending\n",
    expect.stringContaining("AGE ENCRYPTED"),
  ]);
  host.run("status", "--check");
});

test("its last run can be undone", () => {
  const host = formatOne();
  expect([host.run("undo").stdout, host.repo.read(".recorded")]).toEqual([
    expect.stringContaining("-G .recorded"),
    BLOCKS,
  ]);
});
