import { expect, test } from "vitest";
import { CONFIG, FILES, fleet, fresh } from "../support/fleet.ts";

const HOOKS = ".config/dotmgr/hooks";
const hooks = (scripts) =>
  Object.fromEntries(Object.entries(scripts).map(([name, text]) => [`${HOOKS}/${name}`, text]));
const takeLog = (host) => {
  const lines = host.has("log") ? host.read("log").trim().replaceAll(`${host.root}/`, "").split("\n") : [];
  host.write("log", "");
  return lines.filter(Boolean);
};

function hooked(scripts, files = {}) {
  const host = fresh({ ...hooks(scripts), ".rc": "", ...files });
  host.run("trust");
  return host;
}

test("each event fires in its turn, with the files, and only with trust", () => {
  const events = ["generalize", "commit", "push", "specialize"].flatMap((action) => [
    `before-${action}`,
    `after-${action}`,
  ]);
  const { laptop } = fleet({
    ".rc": "",
    ...hooks(
      Object.fromEntries(events.map((event) => [`${event}/say`, "echo $DOTMGR_EVENT $DOTMGR_CHANGED >> log\n"])),
    ),
  });
  expect([laptop.run("-S").stderr, takeLog(laptop)]).toEqual([expect.stringContaining("not trusted"), []]);
  laptop.append(".rc", "x\n");
  expect([laptop.run("-Gsn", "--trust").stdout, takeLog(laptop)]).toEqual([
    expect.stringContaining("would run the hook before-commit/say"),
    [],
  ]);
  laptop.run("-Gs", "--trust");
  laptop.repo.append(".rc", "y\n");
  laptop.run("-S");
  laptop.run("-G", "log");
  expect(takeLog(laptop)).toEqual(events.map((event) => `${event} .rc`));
});

test("hooks run in name order, and may use blocks, use and templates", () => {
  const host = hooked(
    {
      "after-specialize/20": "#!/usr/bin/env bash\n##only server\necho server >> log\n##end\necho {{ name }} >> log\n",
      "after-specialize/10": 'tr "\\0" "\\n" < "$DOTMGR_CHANGED_FILE" | grep -c . >> log',
      "after-specialize/30": "#!/bin/sh\n# dotmgr\n##use only server\n##end\necho unused >> log\n",
    },
    { [FILES]: "20 template\n", [CONFIG]: "[vars]\nname = al\n" },
  );
  host.run("-Sl");
  expect(takeLog(host)).toEqual(["6", "al"]);
});

test("once- runs once for each content, and a failed run is not recorded", () => {
  const name = `${HOOKS}/after-specialize/once-install`;
  const host = hooked({ "after-specialize/once-install": "echo one >> log; test -e ready" });
  expect(host.fails("-Sl")).toContain("exited with status 1");
  host.write("ready", "");
  for (const text of [undefined, undefined, "echo two >> log", "echo one >> log; test -e ready"]) {
    if (text) host.repo.write(name, text);
    host.run("-Sl");
  }
  expect([takeLog(host), JSON.parse(host.run("hooks", "--json").stdout).length]).toEqual([["one", "one", "two"], 2]);
  host.run("hooks", "reset", "once-install");
  host.run("-S");
  expect(takeLog(host)).toEqual(["one"]);
});

test("onchange- runs when its text or a watched file has changed", () => {
  const host = hooked(
    { "after-specialize/onchange-reload": "# dotmgr\n##watch .rc\n##end\necho reload >> log\n" },
    { ".other": "" },
  );
  const runsAfter = (name) => {
    if (name) host.repo.append(name, "# more\n");
    host.run("-Sl");
    return takeLog(host).length;
  };
  expect([undefined, undefined, ".other", ".rc", `${HOOKS}/after-specialize/onchange-reload`].map(runsAfter)).toEqual([
    1, 0, 0, 1, 1,
  ]);
});

test.each([
  ["specialize", "-Sl"],
  ["generalize", "-G"],
  ["commit", "-Gc"],
  ["push", "-Gs"],
])("a failing before-%s stops it", (action, flag) => {
  const { laptop, remote } = fleet({ ".rc": "" });
  laptop.repo.write(`${HOOKS}/before-${action}/no`, "exit 3");
  laptop.append(".rc", "x\n");
  const probe = {
    specialize: () => laptop.has(HOOKS),
    generalize: () => laptop.repo.read(".rc"),
    commit: () => laptop.git("rev-parse", "HEAD"),
    push: () => laptop.git("-C", remote, "rev-parse", "main"),
  }[action];
  const before = probe();
  expect([laptop.fails(flag, "--trust"), probe()]).toEqual([
    expect.stringContaining(`so dotmgr did not ${action}`),
    before,
  ]);
});

test("a hook may call dotmgr, without deadlock or recursion", () => {
  const host = hooked({
    "before-specialize/again": "echo hook >> log; dotmgr -Slq && echo edit >> .rc && dotmgr -Gq .rc",
  });
  host.run("-Sl");
  expect([takeLog(host), host.repo.read(".rc"), host.run("status", "--check").stderr]).toEqual([
    ["hook"],
    "edit\n",
    "",
  ]);
});

test("check finds a mistyped event", () => {
  expect(hooked({ "after-specialise/x": "" }).fails("check")).toContain("did you mean after-specialize");
});
