// Bundles src/ into dist/: CommonJS, which Node starts faster than ES modules, in chunks that load on use.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");

// `npm install -g git+…` runs this without the development dependencies, and a fresh clone has none either.
if (!existsSync(join(root, "node_modules/rolldown"))) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name)),
  );
  const args = ["ci", "--include=dev", "--ignore-scripts", "--global=false", "--no-audit", "--no-fund"];
  execFileSync("npm", args, { cwd: root, env, stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
}

// To prepare a git install, npm runs a second, also global, install in a temporary clone. That one links the
// clone into the global folder, and the real install would unpack through the link and vanish with the clone.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === "true") {
  const installed = join(
    process.env.npm_config_global_prefix ?? "",
    process.platform === "win32" ? "" : "lib",
    "node_modules/dotmgr",
  );
  if (
    lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() &&
    realpathSync(installed) === realpathSync(root)
  ) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}

const { build } = await import("rolldown");
rmSync(join(root, "dist"), { recursive: true, force: true });
await build({
  cwd: root,
  input: { main: "src/cli/main.ts", manual: "src/cli/manual.ts" },
  platform: "node",
  transform: { target: "node20.19" },
  output: {
    dir: "dist",
    format: "cjs",
    chunkFileNames: "[name].js",
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});

writeFileSync(join(root, "dist/dotmgr.1"), createRequire(import.meta.url)("../dist/manual.js").manual());
