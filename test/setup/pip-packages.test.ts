import { existsSync, readdirSync } from "node:fs";
import { describe, expect } from "vitest";
import { Machine } from "../support/fleet.ts";
import { testWith } from "../support/programs.ts";

const MANAGED = readdirSync("/usr/lib").some((name) => existsSync(`/usr/lib/${name}/EXTERNALLY-MANAGED`));

/** The system's own Python, no index, and a wheel in ~/wheels for each program. */
function withWheels(script, programs = ["pip", "pipx"]) {
  const host = new Machine();
  for (const name of ["hello", "other"]) {
    const info = `${name}-1.0.dist-info`;
    host.write(`${name}/${name}.py`, `def main(): print("${name} runs")\n`);
    host.write(`${name}/${info}/METADATA`, `Metadata-Version: 2.1\nName: ${name}\nVersion: 1.0\n`);
    host.write(`${name}/${info}/WHEEL`, "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n");
    host.write(`${name}/${info}/entry_points.txt`, `[console_scripts]\n${name} = ${name}:main\n`);
    host.write(`${name}/${info}/RECORD`, "");
    host.exec("sh", ["-c", `mkdir -p wheels; cd ${name}; zip -qr ../wheels/${name}-1.0-py3-none-any.whl .`]);
  }
  for (const program of programs) host.link(`bin/${program}`, `/usr/bin/${program}`);
  Object.assign(host.env, { PATH: host.path("bin"), PIP_NO_INDEX: "1", PIP_CONFIG_FILE: "/dev/null" });
  host.write("script", script.replaceAll("WHEELS", host.path("wheels")));
  return host;
}

describe.runIf(MANAGED)("a pip step where Python is externally managed", () => {
  const test = testWith("/usr/bin/pip", "/usr/bin/pipx", "zip");

  test("installs each program with pipx, once", () => {
    const host = withWheels("pip --user --find-links WHEELS hello WHEELS/other-1.0-py3-none-any.whl");
    host.run("setup", "script");
    expect(["hello", "other"].map((name) => host.exec(host.path(`.local/bin/${name}`), []).stdout)).toEqual([
      "hello runs\n",
      "other runs\n",
    ]);
    expect(host.exec("/usr/bin/pip", ["show", "hello"]).status).toBe(1);
    expect(host.run("setup", "script").stdout).toContain("1 with nothing to do");
  });
  test("says what to install first if there is no pipx", () => {
    const host = withWheels("pip --find-links=WHEELS hello", ["pip"]);
    expect(host.fails("setup", "script")).toMatch(/externally managed.*package pipx/s);
  });
  test("stays with pip for a folder of the user's own", () => {
    const host = withWheels("pip --find-links=WHEELS --target=lib hello", ["pip"]);
    host.run("setup", "script");
    expect(host.has("lib/hello.py")).toBe(true);
  });
});
