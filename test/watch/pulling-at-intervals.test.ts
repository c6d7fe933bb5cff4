import { renameSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { deployed, FILES, Folder, fleet, scratch } from "../support/fleet.ts";
import { until } from "../support/programs.ts";
import { holds, watching } from "../support/watching.ts";

/** Returns what waits until the remote was asked some more times with no other call of git that could write. */
function tracing(host) {
  const log = new Folder(scratch());
  log.write("trace", "");
  host.env.GIT_TRACE = log.path("trace");
  const calls = () => log.read("trace").match(/built-in: git (ls-remote|fetch|status)/g) ?? [];
  return (polls) => {
    const from = calls().length;
    return until(
      () =>
        calls()
          .slice(from)
          .slice(-polls)
          .filter((call) => call.endsWith("ls-remote")).length === polls,
    );
  };
}

test("two machines stay in step with no command", async () => {
  const { laptop, server } = fleet({ [FILES]: "/app/ follow\n", "app/a": "a\n", "app/b": "b\n", "app/c": "c\n" });
  for (const host of [laptop, server]) await watching(host, "-s", "--poll", "0.3");
  laptop.write("app/deep/new", "new\n");
  server.append("app/a", "more\n");
  await holds(server, "app/deep/new", "new\n");
  await holds(laptop, "app/a", "a\nmore\n");
  renameSync(server.path("app/deep"), server.path("app/far"));
  laptop.remove("app/b");
  await holds(laptop, "app/far/new", "new\n");
  await until(() => !server.has("app/b") && !laptop.has("app/deep"));
});

test("without news, polling writes and prints nothing, not even in .git or the lock", async () => {
  const { laptop } = fleet({ ".rc": "1\n" });
  const idle = tracing(laptop);
  const watch = await watching(laptop, "-s", "--poll", "0.2");
  await until(() => laptop.repo.has(".git/FETCH_HEAD"));
  await idle(15);
  const git = new Folder(laptop.repo.path(".git"));
  const look = () => [laptop.snapshot(), git.snapshot(), statSync(laptop.state.path("lock")).mtimeMs, watch.output];
  const before = look();
  await idle(5);
  expect(look()).toEqual(before);
});

test("a conflict with the remote is tried once, and its resolution is pushed", async () => {
  const { laptop, server } = fleet({ ".rc": "1\n" });
  server.publish({ ".rc": "theirs\n" });
  laptop.write(".rc", "mine\n");
  const idle = tracing(laptop);
  const watch = await watching(laptop, "-s", "--poll", "0.2");
  await until(() => watch.output.includes("dotmgr resolve .rc"));
  await idle(15);
  const said = watch.output;
  await idle(15);
  expect(watch.output).toBe(said);
  laptop.run("resolve", "--mine");
  await until(() => watch.output.includes("pushed"));
  server.run("sync");
  expect(server.read(".rc")).toBe("mine\n");
});

test("an absent remote is named once, and polled until it is back", async () => {
  const { laptop, server, remote } = fleet({ ".rc": "1\n" });
  server.publish({ ".rc": "2\n" });
  const idle = tracing(laptop);
  renameSync(remote, `${remote}.away`);
  const watch = await watching(laptop, "-s", "--poll", "0.1");
  await idle(4);
  renameSync(`${remote}.away`, remote);
  await holds(laptop, ".rc", "2\n");
  expect(watch.output.match(/could not reach origin/g)).toHaveLength(1);
});

test("--poll needs a sensible number and -s", () => {
  const host = deployed();
  for (const value of ["0", "-1", "soon", "", "1e3", "99999999999"])
    expect(host.expecting(2, ["watch", "-s", `--poll=${value}`]).stderr).toContain("number of seconds");
  expect(host.expecting(2, ["watch", "-c", "--poll", "5"]).stderr).toContain("needs -s");
});
