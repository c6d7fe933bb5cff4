#!/usr/bin/env node
// Loads the bundle's chunks with the bytecode that the build cached: compiling them would take longer than a
// save hook's whole work. V8 ignores a cache from another Node version, and compiles as usual.
const { readFileSync } = require("node:fs");
const { Script } = require("node:vm");

const dist = `${__dirname}/../dist`;
const loaded = new Map();
const scripts = new Map();

function compile(chunk, cachedData) {
  const source = readFileSync(`${dist}/${chunk}`, "latin1");
  return new Script(`(function (exports, require, module, __dirname) {${source}\n})`, {
    filename: `${dist}/${chunk}`,
    cachedData,
  });
}

function load(name) {
  if (!loaded.has(name)) {
    const module = { exports: {} };
    loaded.set(name, module);
    scripts.set(name, compile(name, readFileSync(`${dist}/${name}.cache`)));
    scripts.get(name).runInThisContext()(module.exports, link, module, dist);
  }
  return loaded.get(name).exports;
}

/** A chunk's `require`. Another chunk is loaded when something in it is first used, not when it is imported. */
function link(name) {
  if (!name.startsWith("./")) return require(name);
  if (loaded.has(name) || name.startsWith("./lib-")) return load(name);
  return new Proxy({}, { get: (_, key) => load(name)[key] });
}

if (require.main === module) load("./main.js").main(process.argv.slice(2));
else module.exports = { compile, load, scripts };
