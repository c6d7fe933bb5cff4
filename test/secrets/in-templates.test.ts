import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../support/arbitraries.ts";
import { fresh, gitObjects } from "../support/fleet.ts";
import { SECRET, withVault } from "../support/vaults.ts";

test("a secret is fetched once a run, and only with trust", () => {
  const host = withVault('{{ "mail" | pass }} {{ "mail" | pass }}', { t2: '{{ "mail" | pass }}' });
  expect(host.read("calls")).toBe("call\n");
  host.run("trust", "--revoke");
  expect([host.run("-Sl").stderr, host.read("calls")]).toEqual([expect.stringContaining("not trusted"), "call\n"]);
});

test("with the vault locked, -G, status and diff work, and -S leaves the file alone", () => {
  const host = withVault();
  host.write("locked", "");
  host.edit("t", "user me", "user you");
  host.repo.write("t2", '{{ "other" | pass }}');
  expect(host.run("status").stdout).toMatch(/~\/t +edited here.*~\/t2 +not deployed/s);
  const { stdout } = host.run("diff", "-v");
  expect([stdout.includes("+user you"), stdout.includes(SECRET)]).toEqual([true, false]);
  host.run("-G");
  expect([host.repo.read("t"), host.read("calls")]).toEqual([
    'user you\npassword {{ "mail" | pass }}\nend\n',
    "call\n",
  ]);
  expect([host.fails("-S"), host.read("t")]).toEqual([
    expect.stringContaining("pass: locked"),
    `user you\npassword ${SECRET}\nend\n`,
  ]);
});

test("diff and errors redact, and every copy of a secret is private", () => {
  const host = withVault('a {{ "mail" | pass }}\nb {% assign s = "mail" | pass %}{{ s | base64_encode }}\n');
  host.repo.append("t", "c\n");
  expect(host.run("diff").stdout).toContain(" a <redacted>\n b <redacted>\n+c");
  host.replace("t", `${host.read("t")}copy ${SECRET}\n`);
  const { stdout, stderr } = host.attempt("-Gv");
  expect(stdout + stderr + host.attempt("diff").stdout).not.toContain(SECRET);
  host.run("-S", "--force");
  const holders = host.files().filter((name) => name !== "value" && host.read(name).includes(SECRET));
  expect([holders.length > 4, holders.filter((name) => host.mode(name) !== 0o600)]).toEqual([true, []]);
});

test("a rotated secret arrives with the next -S", () => {
  const host = withVault();
  host.write("value", "rotated\n");
  host.run("-S");
  expect(host.read("t")).toContain("password rotated\n");
});

test("a planted secret never appears in a git object, whatever is edited", () => {
  const edit = fc.record({
    file: fc.constantFrom("t", "t", "plain"),
    kind: fc.constantFrom("copy", "type", "move", "delete", "lose state"),
    at: fc.nat(5),
    flag: fc.constantFrom("-Gc", "-Gc", "-Ac", "--force"),
  });
  fc.assert(
    fc.property(fc.array(edit, { minLength: 6, maxLength: 8 }), (edits) => {
      const host = withVault(undefined, { plain: "one\n" });
      for (const { file, kind, at, flag } of edits) {
        const lines = host.read(file).split("\n");
        if (kind === "lose state") host.exec("rm", ["-rf", host.state.path("records")]);
        else if (kind === "move") lines.push(...lines.splice(1, 1));
        else
          lines.splice(
            at % lines.length,
            kind === "delete" ? 1 : 0,
            ...{ copy: [`copy ${SECRET}`], type: ["typed"], delete: [] }[kind],
          );
        host.write(file, lines.join("\n"));
        if (host.attempt(...(flag === "--force" ? ["-Gc", flag] : [flag]), file).status !== 0 && at % 2)
          host.run("-S", "--force");
        if (!host.has("t")) break;
      }
      expect(gitObjects(host) + host.repo.texts().join()).not.toContain(SECRET);
    }),
    { ...runs(6), endOnFailure: true },
  );
});

test("a filter that fails on a secret does not quote it", () => {
  const host = withVault();
  host.repo.write("t", '{{ "mail" | pass | from_json }}');
  expect(host.fails("-S")).not.toContain(SECRET.slice(0, 6));
});

test("history keeps no part of a --var value", () => {
  const host = fresh({ ".rc": "" });
  host.run("-Sl", "--var", "a=first==", "--var=b=second=x");
  expect(host.run("history").stdout).toContain("--var a=... --var=b=...\n");
});
