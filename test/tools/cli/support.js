// Runs the built programs as a user would.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { load, save } from "../../../src/packages/io/index.js";
import { scratch } from "../../packages/io/support.js";

export const built = (name) => fileURLToPath(new URL(`../../../dist/cli/${name}.js`, import.meta.url));

/** `line` is a list of arguments, or a string of them with spaces between. */
export function run(program, line, { cwd, env } = {}) {
  const args = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", timeout: 120_000 };
  return spawnSync(process.execPath, [built(program), ...args], options);
}

export function reportOf({ status, stdout, stderr }) {
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

export function assertFailed({ status, stdout, stderr }, expectedStatus, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at |Unexpected error/m);
  assert.deepEqual([status, stdout], [expectedStatus, ""]);
}

/** A directory that holds `files`, and ways to run `ashlar` in it. */
export function workspace(t, files = {}) {
  const cwd = scratch(t);
  for (const [name, value] of Object.entries(files)) save(join(cwd, name), value);
  const ashlar = (line, env) => run("cli", line, { cwd, env });
  return {
    cwd,
    ashlar,
    json: (line, env) => reportOf(ashlar(`${line} --json`, env)),
    fails: (line, status, message) => assertFailed(ashlar(line), status, message),
    read: (name) => load(join(cwd, name)),
  };
}

/** A matrix from text such as "1 2; 3 4". */
export const grid = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));
