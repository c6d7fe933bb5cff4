import { expect, test } from "vitest";
import { Quiet } from "../../src/watch/quiet.ts";

test("a save is answered soon, but not before a new file has been quiet for a second", () => {
  const quiet = new Quiet();
  expect([quiet.after("save", 0), quiet.after("new or gone", 100), quiet.after("save", 200)]).toEqual([150, 1000, 900]);
});

test("a file that never rests delays a round by five seconds", () => {
  const quiet = new Quiet();
  expect([0, 4500, 6000].map((now) => quiet.after("new or gone", now))).toEqual([1000, 500, 0]);
  quiet.answered();
  expect(quiet.after("new or gone", 6100)).toBe(1000);
});
