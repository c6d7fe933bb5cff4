import { expect, test } from "vitest";
import { deployed, fleet, fresh, TAGS } from "../support/fleet.ts";

const RC = "##only gui\nx\n##end\n";

test.each([Buffer.from("\ufefflaptop: gui"), Buffer.from("\ufefflaptop: gui\r\n", "utf16le")])(
  "tags.conf may have a BOM",
  (bytes) => {
    expect(deployed({ [TAGS]: bytes, ".rc": RC }).read(".rc")).toBe(RC);
  },
);

test("an unknown host is shown the line to add", () => {
  const host = fresh({ ".rc": "##only host:new\nx\n##end\n" });
  expect(host.run("-Sl", "--host", "new").stderr).toMatch(/not listed.*\n.*new:/);
  expect(host.read(".rc")).toContain("\nx\n");
});

test("another host's broken line is reported, and stops nothing", () => {
  const host = fresh({ [TAGS]: "laptop: gui\nserver server\n", ".rc": RC });
  expect(host.fails("-Sl")).toContain("tags.conf:2: expected one host name and a colon");
  expect(host.read(".rc")).toBe(RC);
});

test("this host's broken line holds back only the files with blocks", () => {
  const host = fresh({ [TAGS]: "laptop gui\n", ".rc": RC, ".plain": "p\n" });
  expect(host.fails("-Sl")).toContain("tags.conf:1:");
  expect([host.has(".rc"), host.has(".plain")]).toEqual([false, true]);
});

test("a pulled change of tags takes effect in the same run", () => {
  const { laptop, server } = fleet({ ".rc": RC });
  laptop.publish({ [TAGS]: "laptop:\nserver: gui\n" });
  server.run("-Ss");
  expect(server.read(".rc")).toBe(RC);
});

test("an edit to the live tags.conf counts, except with -b", () => {
  const host = deployed({ ".rc": RC });
  host.write(TAGS, "laptop:\n");
  host.run("-S");
  expect(host.read(".rc")).toContain("#x");
  host.run("-Sb");
  expect(host.read(".rc")).toBe(RC);
});

test("an edit is read under the tags that the file was written with", () => {
  const host = deployed({ ".rc": "##only server\nx\n##end\n" });
  host.write(TAGS, "laptop: server\n");
  host.append(".rc", "y\n");
  host.run("-G");
  expect(host.repo.read(".rc")).toBe("##only server\nx\n##end\ny\n");
});

test("an unrecorded edit survives its block becoming inactive", () => {
  const host = deployed({ ".rc": RC });
  host.edit(".rc", "x\n", "x\n y\n#z\n");
  host.write(TAGS, "laptop:\n");
  host.run("-S");
  expect(host.read(".rc")).toBe("##only gui\n#x\n# y\n##z\n##end\n");
  host.run("-G");
  expect(host.repo.read(".rc")).toBe("##only gui\nx\n y\n#z\n##end\n");
});
