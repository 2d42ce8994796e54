// The packed tarball, and two projects outside the checkout that have installed it. All suites share them.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { needsTool, tool } from "../../support/compat.js";
import { info } from "../../support/library.js";
import { output } from "../../support/processes.js";

export const checkout = fileURLToPath(new URL("../../../", import.meta.url));
export const root = mkdtempSync(join(tmpdir(), "ashlar-package-"));
process.on("exit", () => rmSync(root, { recursive: true }));

const [packed] = JSON.parse(output("npm", ["pack", "--json", "--pack-destination", root], { cwd: checkout }));
export const tarball = join(root, packed.filename);
export const files = packed.files.map(({ path }) => path);

function install(name, ...flags) {
  const cwd = join(root, name);
  cpSync(fileURLToPath(new URL("consumer/", import.meta.url)), cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "private": true }');
  output("npm", ["install", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund", ...flags, tarball], {
    cwd,
  });
  return cwd;
}

export const project = install("project");
export const withoutOptional = install("without-optional", "--omit=optional");

export const manifest = JSON.parse(readFileSync(join(project, "node_modules/ashlar/package.json"), "utf8"));

/** What a program can import, such as "ashlar/async". */
export const subpaths = Object.keys(manifest.exports)
  .filter((key) => key !== "./package.json")
  .map((key) => key.replace(".", "ashlar"));

/** Bun and Deno neither call home nor write outside the test's directory. */
const SETTINGS = {
  ASHLAR_THREADS: "2",
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: join(root, "deno"),
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
};

function runtime(command, flags, needs) {
  const run = (args, { cwd = project, env } = {}) =>
    output(command, [...flags, ...args], { cwd, env: { ...SETTINGS, ...env } });
  return { needs, run, report: (args, options) => JSON.parse(run(args, options)) };
}

const fromCompat = (path, ...flags) => runtime(tool(path), flags, needsTool(path));

/** The Node that runs the tests. */
export const node = runtime(process.execPath, []);

const deno = (flag) => fromCompat("@deno/linux-x64-glibc/deno", "run", flag);

export const lockedDeno = deno("--no-prompt");

export const RUNTIMES = {
  "Node 20": fromCompat("node-20/bin/node"),
  "current Node": fromCompat("node-current/bin/node"),
  Bun: fromCompat("@oven/bun-linux-x64/bin/bun", "--no-install"),
  Deno: deno("--allow-all"),
};

export const fastest = info().backends[0];

/** Judges what consumer/exercise.cjs says of `ashlar` and of `ashlar/async`. */
export function assertThreaded(reports, backend = fastest) {
  const expected = { backend, isRight: true, wasHelped: true };
  const found = reports.map(({ backend, isRight, wasHelped }) => ({ backend, isRight, wasHelped }));
  assert.deepEqual(found, [expected, expected], JSON.stringify(reports));
}
