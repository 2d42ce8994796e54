// Programs that tests run.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, relative } from "node:path";

/** Far longer than any of them takes: it only turns a hang into a failure. */
export const HANG_MS = 120_000;

/** This process's environment, without the settings of the library or the test runner, and with `env`. */
export function environment(env) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(ASHLAR_|npm_|NODE_TEST|NODE_PATH)/.test(name) || /^npm_config_(registry|cache)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ASHLAR_PROFILE: "none", ...env };
}

/** The command line that runs a script of the project: its bundle if scripts/test.ts has made one, or its source. */
export function node(script, ...args) {
  const bundle = process.env.TEST_BUNDLES && join(process.env.TEST_BUNDLES, relative(".", script));
  const program = existsSync(bundle ?? "")
    ? ["--enable-source-maps", bundle]
    : ["--import", import.meta.resolve("tsx"), script];
  return [process.execPath, ...program, ...args];
}

/** What a program prints. It must exit by itself, with status 0, whatever settings this process inherited. */
export function output(command, args, { cwd, env } = {}) {
  const options = { cwd, env: environment(env), encoding: "utf8", timeout: HANG_MS };
  const { error, status, signal, stdout, stderr } = spawnSync(command, args, options);
  assert.equal(status, 0, `${command} ${args.join(" ")}: ${error?.message ?? signal ?? status}\n${stdout}${stderr}`);
  return stdout.trim();
}
