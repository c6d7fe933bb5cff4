import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "./support/arbitraries.ts";
import { fleet, joining } from "./support/fleet.ts";

const START = "# rc\none\ntwo\n##only gui\nthree\nfour\n##else\nfive\n##end\nsix\nseven\n";
const ACTIONS = ["edit", "edit", "save by rename", "-Sl", "-G", "-Gc", "-Ss", "-Gs", "-Gs"];
const sequence = fc.array(fc.record({ host: fc.nat(2), action: fc.constantFrom(...ACTIONS), at: fc.nat(30) }), {
  minLength: 20,
  maxLength: 25,
});

test("no saved line vanishes, whatever three hosts do", () => {
  fc.assert(
    fc.property(sequence, (steps) => {
      const { laptop, server, remote } = fleet({ ".rc": START });
      const hosts = [laptop, server, joining(remote, "desktop")];
      const seen = hosts.map(() => new Set());
      const marks = (host) => host.read(".rc").match(/mark\d+;/g) ?? [];
      const verify = (index) => {
        const now = marks(hosts[index]);
        expect(now).toEqual([...new Set(now)]);
        expect(now).toEqual(expect.arrayContaining([...seen[index]]));
        expect(hosts[index].read(".rc") + hosts[index].repo.read(".rc")).not.toContain("<<<<<<<");
        expect(hosts[index].repo.read(".rc")).not.toContain("#mark");
        seen[index] = new Set(now);
      };

      steps.forEach(({ host: index, action, at }, number) => {
        const host = hosts[index];
        if (action.startsWith("-"))
          expect(host.attempt(action).stderr).toMatch(/^(dotmgr: .*(changed both|has an edit).*\n( {2}.*\n)*)*$/);
        else {
          const lines = host.read(".rc").split("\n");
          lines.splice(1 + (at % (lines.length - 1)), 0, `mark${number};`);
          host[action === "edit" ? "write" : "replace"](".rc", lines.join("\n"));
        }
        verify(index);
      });

      // A host that can push without a conflict gets all its lines to the remote.
      hosts.forEach((host, index) => {
        const pushed = host.attempt("-Gs").status === 0;
        verify(index);
        if (pushed)
          expect(host.git("show", "origin/main:.rc").match(/mark\d+;/g) ?? []).toEqual(
            expect.arrayContaining([...seen[index]]),
          );
      });
    }),
    { ...runs(5), endOnFailure: true },
  );
}, 600_000);
