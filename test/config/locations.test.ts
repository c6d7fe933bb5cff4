import { expect, test } from "vitest";
import { deployed, Folder, Machine, scratch, TAGS } from "../support/fleet.ts";

test("-Q prints the places, which the environment overrides", () => {
  const host = deployed();
  expect(host.run("-Qr").stdout + host.run("-Qt").stdout + host.run("-Qtb").stdout).toBe(
    `${host.repo.root}\n${host.path(TAGS)}\n${host.repo.path(TAGS)}\n`,
  );
  host.env.XDG_DATA_HOME = "/xdg";
  expect(host.run("-Qr").stdout).toBe(`${host.repo.root}\n`);
  expect(new Machine().exec("dotmgr", ["-Qr"], { env: { XDG_DATA_HOME: "/xdg" } }).stdout).toBe(
    "/xdg/dotmgr/repository\n",
  );
});

test("repository, stage and tags may live anywhere, and each stage has its own state", () => {
  const [host, places] = [new Machine(), new Folder(scratch())];
  places.write("repo/.rc", "##only a\nx\n##end\n");
  places.write("tags", "laptop: a\n");
  Object.assign(host.env, {
    DOTMGR_REPO: places.path("repo"),
    DOTMGR_STAGE: places.path("one"),
    DOTMGR_TAG_CONF: places.path("tags"),
  });
  host.run("-Sl");
  host.env.DOTMGR_STAGE = places.path("two");
  host.run("-S", "--host=other");
  expect([host.read(".rc"), places.read("two/.rc")]).toEqual(["##only a\nx\n##end\n", "##only a\n#x\n##end\n"]);
  host.env.DOTMGR_STAGE = places.path("repo/stage");
  expect(host.fails("-S")).toContain("must not contain");
});
