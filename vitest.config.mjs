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
          include: [
            "test/commands/git-passthrough.test.ts",
            "test/git/{filters,settings,submodules}.test.ts",
            "test/operations/init.test.ts",
            "test/sharing/*.test.ts",
          ],
          env: { TEST_UNUSUAL_GIT: "1" },
        },
      },
    ],
  },
});
