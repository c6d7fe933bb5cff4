import { expect, test } from "vitest";
import { parseOsRelease, systemTags } from "../src/host/system.ts";
import { parseTags, tagsOf } from "../src/host/tags.ts";
import { deployed, fleet, fresh, TAGS } from "./support/fleet.ts";

const tags = (text, host, detected = []) =>
  tagsOf(parseTags(text, "f").hosts, host, detected).tags.filter((tag) => !tag.startsWith("host:"));
const system = (facts) => systemTags({ platform: "linux", arch: "x64", kernel: "6.1", osRelease: {}, ...facts });
const RC = "##only gui\nx\n##end\n";

test("the exact name wins", () => expect(tags("box: a\nBox: b\n", "Box")).toEqual(["b"]));
test("then case is ignored", () => expect(tags("box: a\nbox.lan: b\n", "Box.LAN")).toEqual(["b"]));
test("then the domain", () => expect(tags("box: a\n", "Box.local")).toEqual(["a"]));
test("globs add their tags", () => expect(tags("web-*: a\nweb-1: b\nweb-[2-3]: c\n", "web-1")).toEqual(["b", "a"]));
test("comments and CRLF are no tags", () => expect(tags("# all\r\n\r\nbox: a # b\r\nx: y", "box")).toEqual(["a"]));
test("listed system tags replace detected ones", () => {
  expect(tags("mac: sys:macos\n", "mac", ["sys:linux", "arch:x64"])).toEqual(["sys:macos", "sys:osx", "arch:x64"]);
});

test("system tags come from os-release", () => {
  const osRelease = parseOsRelease('ID=ubuntu\nID_LIKE="debian"\nVERSION_ID="24.04"\nVERSION_CODENAME=noble\n');
  expect(system({ osRelease, kernel: "5.15-microsoft-standard-WSL2" })).toEqual(
    "sys:linux sys:wsl sys:ubuntu sys:ubuntu:24 sys:ubuntu:24.04 sys:ubuntu:noble sys:debian arch:x64".split(" "),
  );
  expect(system({ platform: "darwin", productName: "macOS Big Sur" })).toContain("sys:osx:big-sur");
  expect(system({ platform: "win32", productName: "Windows 11" })).toEqual([
    "sys:windows",
    "sys:windows:11",
    "arch:x64",
  ]);
});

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

test.each(['box: "a b"', "box: a, b", "box: a+b", ": a", "two boxes: a"])("%s is refused with its line", (line) => {
  expect(parseTags(`\n${line}\n`, "f")).toMatchObject({ hosts: [], problems: [{ line: 2 }] });
});
