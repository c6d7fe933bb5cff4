import { expect, test } from "vitest";
import { parseOsRelease, systemTags } from "../../src/host/system.ts";
import { parseTags, tagsOf } from "../../src/host/tags.ts";

const tags = (text, host, detected = []) =>
  tagsOf(parseTags(text, "f").hosts, host, detected).tags.filter((tag) => !tag.startsWith("host:"));
const system = (facts) => systemTags({ platform: "linux", arch: "x64", kernel: "6.1", osRelease: {}, ...facts });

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

test.each(['box: "a b"', "box: a, b", "box: a+b", ": a", "two boxes: a"])("%s is refused with its line", (line) => {
  expect(parseTags(`\n${line}\n`, "f")).toMatchObject({ hosts: [], problems: [{ line: 2 }] });
});
