// The application in app/, in a directory of its own with the package installed, and the ways to build it.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build, transformSync } from "esbuild";
import { requireTool, tool } from "../../support/compat.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Returns the directory. None of the package's dependencies is installed there. */
export function createProject() {
  const root = mkdtempSync(join(tmpdir(), "ashlar-browser-"));
  for (const name of ["package.json", "dist"]) {
    cpSync(here(`../../../${name}`), join(root, "node_modules/ashlar", name), { recursive: true });
  }
  cpSync(here("app"), join(root, "src"), { recursive: true });
  for (const name of ["matrices.js", "reference.js", "residuals.js"]) {
    const text = readFileSync(here(`../../support/${name}`), "utf8");
    const local = text.replace("node:assert/strict", "./assert.js").replace("../../src/tools/tester/", "./");
    writeFileSync(join(root, "src", name), local);
  }
  const ratios = readFileSync(here("../../../src/tools/tester/ratios.ts"), "utf8");
  writeFileSync(join(root, "src/ratios.js"), transformSync(ratios, { loader: "ts" }).code);
  writeFileSync(join(root, "package.json"), '{ "private": true }');
  return root;
}

/** Each writes `entry`, and what that loads, from root/src into root/`out`. A warning fails it. */
export const BUNDLERS = {
  async esbuild(root, entry, out, options) {
    const { warnings } = await build({
      absWorkingDir: root,
      // It alone does not follow `new Worker`.
      entryPoints: [entry, ...(entry === "page" ? ["worker"] : [])].map((name) => `src/${name}.js`),
      outdir: out,
      bundle: true,
      minify: true,
      format: "esm",
      splitting: true,
      logLevel: "silent",
      ...options,
    });
    assert.deepEqual(warnings, []);
  },

  Vite: (root, entry, out, { output, ...options } = {}) =>
    runVite("vite", root, {
      outDir: out,
      rolldownOptions: {
        input: join(root, `src/${entry}.js`),
        output: { entryFileNames: "[name].js", ...output },
        checks: { pluginTimings: false },
      },
      ...options,
    }),

  async webpack(root, entry, out, options) {
    const stats = await promisify(requireTool("webpack"))({
      mode: "production",
      context: root,
      entry: { [entry]: `./src/${entry}.js` },
      output: { path: join(root, out), module: true, filename: "[name].js" },
      experiments: { outputModule: true },
      // Otherwise the page and its worker each get a copy of the library, and minifying takes twice as long.
      optimization: entry === "page" ? { splitChunks: { chunks: "all" } } : {},
      performance: { hints: false },
      ...options,
    });
    assert.deepEqual([...stats.compilation.errors, ...stats.compilation.warnings].map(String), []);
  },
};

/** The last version that is built on Rollup, which cannot split the script of a worker. */
export const vite7 = (root, entry, out) =>
  runVite("vite-7", root, {
    outDir: out,
    rollupOptions: { input: join(root, `src/${entry}.js`), output: { entryFileNames: "[name].js" } },
  });

async function runVite(name, root, options) {
  const vite = await import(pathToFileURL(tool(`${name}/dist/node/index.js`)));
  const warnings = [];
  const warn = (message) => warnings.push(message);
  await vite.build({
    root,
    base: "./",
    logLevel: "warn",
    customLogger: { ...vite.createLogger("silent"), warn, warnOnce: warn },
    build: { chunkSizeWarningLimit: Infinity, reportCompressedSize: false, ...options },
  });
  assert.deepEqual(warnings, []);
}

/** As a bundler, but it only puts the URLs of the package's files in the place of its name. */
export function bare(root, _entry, out) {
  cpSync(join(root, "src"), join(root, out), { recursive: true });
  const urlOf = (_, subpath = "/index") => `from "/node_modules/ashlar/dist/browser${subpath}.js"`;
  for (const name of readdirSync(join(root, out))) {
    const path = join(root, out, name);
    writeFileSync(path, readFileSync(path, "utf8").replace(/from "ashlar(\/\w+)?"/g, urlOf));
  }
}
