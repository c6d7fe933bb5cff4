import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, setupFiles: ["test/support/setup.ts"] };

export default defineConfig({
  test: {
    maxWorkers: "150%",
    projects: [
      { test: { ...shared, name: "all", include: ["test/**/*.test.ts"] } },
      {
        test: {
          ...shared,
          name: "unusual git",
          include: ["test/git.test.ts", "test/git-{settings,filters,types,submodules,conflicts}.test.ts"],
          env: { TEST_UNUSUAL_GIT: "1" },
        },
      },
    ],
  },
});
