import { describe, expect, test } from "vitest";
import { deployed, fresh, TAGS } from "../support/fleet.ts";
import { BASE, BOTH, both, MINE } from "../support/versions.ts";

describe("without state", () => {
  const GENERIC = "# rc\n##only server\nx\n##end\none\ntwo\nthree\n";
  const stateless = () => {
    const host = deployed({ ".rc": GENERIC });
    host.repo.edit(".rc", "one", "ONE");
    host.commitAll();
    host.state.remove("");
    return host;
  };

  test("a stage file from an earlier commit is adopted and updated", () => {
    const host = stateless();
    host.run("-G");
    expect(host.git("status", "--porcelain")).toBe("");
    host.run("-S");
    expect(host.read(".rc")).toContain("#x\n##end\nONE\n");
  });
  test("an edit is kept, and undoes no later commit", () => {
    const host = stateless();
    host.edit(".rc", "three", "THREE");
    host.run("-Sl");
    host.run("-G");
    expect(host.repo.read(".rc")).toBe(`# rc\n##only server\nx\n##end\n${BOTH}`);
  });
  test("an edit saved by rename is kept", () => {
    const host = deployed({ ".rc": BASE });
    host.state.remove("");
    host.replace(".rc", MINE);
    host.run("-G");
    expect(both(host)).toEqual([MINE, MINE]);
  });
  test("a script that classic dotmgr left unprocessed, without its run bits, is adopted", () => {
    const script = "#!/bin/sh\n##only server\n#c\nx\n##end\n";
    const host = fresh({ run: script });
    host.repo.chmod("run", 0o755);
    host.stage.write("run", script, 0o644);
    host.link("run", host.stage.path("run"));
    host.run("-G");
    expect([host.repo.read("run"), host.repo.mode("run")]).toEqual([script, 0o755]);
    host.run("-S");
    expect([host.read("run"), host.mode("run")]).toEqual(["#!/bin/sh\n##only server\n##c\n#x\n##end\n", 0o755]);
  });
});

test("without state, a stage written under earlier tags is no edit", () => {
  const host = deployed({ ".rc": "##only gui\nx\n##else\ny\n##end\n" });
  host.repo.write(TAGS, "laptop:\n");
  host.commitAll();
  host.state.remove("");
  host.run("-G");
  host.run("-S");
  expect([host.git("status", "--porcelain"), host.read(".rc")]).toEqual(["", "##only gui\n#x\n##else\ny\n##end\n"]);
});
