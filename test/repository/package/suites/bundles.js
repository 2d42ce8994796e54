// Bundles for a server. Beside node_modules they find koffi; anywhere else they fall back to wasm.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { promisify } from "node:util";
import { build } from "esbuild";
import { needsTool, requireTool } from "../../../support/compat.js";
import { assertThreaded, node, project, root } from "../installation.js";

const entry = join(project, "esm.mjs");
const [beside, away] = [join(project, "bundles"), join(root, "deployed")];

const assertNative = (file) => assertThreaded(node.report([file], { cwd: beside }));

function assertFallsBack(file) {
  cpSync(join(beside, file), join(away, file));
  assertThreaded(node.report([file], { cwd: away }), "wasm");
}

/** Each pair of format, minifying and place occurs once. */
const BY_ESBUILD = [
  // Turbopack makes up such a name.
  ["plain.cjs", { format: "cjs", define: { __filename: '"/ROOT/node_modules/ashlar/index.js"' } }, assertNative],
  ["plain.mjs", { format: "esm" }, assertFallsBack],
  ["minified.cjs", { format: "cjs", minify: true }, assertFallsBack],
  ["minified.mjs", { format: "esm", minify: true }, assertNative],
];

describe("a server bundle", () => {
  for (const [file, options, assertRuns] of BY_ESBUILD) {
    test(`by esbuild, ${file}, ${assertRuns === assertNative ? "finds koffi" : "falls back"}`, async () => {
      const outfile = join(beside, file);
      const { warnings } = await build({ ...options, bundle: true, platform: "node", entryPoints: [entry], outfile });
      assert.deepEqual(warnings, []);
      assertRuns(file);
    });
  }

  test("by webpack finds koffi, or falls back", needsTool("webpack"), async () => {
    const output = { path: beside, filename: "webpack.cjs" };
    // Its minifier would take longer than all the rest of this suite.
    const settings = { mode: "production", target: "node", optimization: { minimize: false } };
    const { compilation } = await promisify(requireTool("webpack"))({ ...settings, context: project, entry, output });
    assert.deepEqual([...compilation.errors, ...compilation.warnings], []);
    assertNative(output.filename);
    assertFallsBack(output.filename);
  });
});
