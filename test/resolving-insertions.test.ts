import { expect, test } from "vitest";
import { deployed, fleet } from "./support/fleet.ts";

test("--both keeps what the live file and the repository each added at one place", () => {
  const host = deployed({ ".rc": "one\n" });
  host.append(".rc", "mine\n");
  host.repo.append(".rc", "theirs");
  host.fails("-G");
  host.run("resolve", "--both", ".rc");
  expect([host.read(".rc"), host.repo.read(".rc")]).toEqual(Array(2).fill("one\ntheirs\nmine\n"));
});

test("--both keeps what two hosts each appended", () => {
  const { laptop, server } = fleet({ ".rc": "one\n" });
  server.publish({ ".rc": "one\ntheirs\n" });
  laptop.append(".rc", "mine\n");
  laptop.fails("sync");
  laptop.run("resolve", "--both", ".rc");
  laptop.run("sync");
  server.run("sync");
  expect(server.read(".rc")).toBe("one\ntheirs\nmine\n");
});

test("--both does not choose between two changes of one line", () => {
  const host = deployed({ ".rc": "one\n" });
  host.write(".rc", "mine\n");
  host.repo.write(".rc", "theirs\n");
  expect(host.fails("resolve", "--both")).toContain(".rc:1: both sides changed these lines");
  expect([host.read(".rc"), host.repo.read(".rc")]).toEqual(["mine\n", "theirs\n"]);
});
