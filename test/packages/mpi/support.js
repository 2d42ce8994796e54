// Runs a suite of checks in one MPI job, and makes a test of each.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { confinement, jobOutput } from "../../support/mpi.js";
import { node } from "../../support/processes.js";

/** A suite takes seconds, but many times as long if its ranks must compete for the cores. */
const SUITE_HANG_MS = 600_000;

export const script = (name) => fileURLToPath(new URL(name, import.meta.url));

/** `suite` names a module in suites/. It sees the setting, with a `directory` that the ranks share. */
export async function describeJob(suite, launcher, { env, note, ...setting }) {
  const { checks } = await import(`./suites/${suite}.js`);
  const ranks = setting.grid[0] * setting.grid[1];
  const title = [setting.grid.join("×"), launcher.name, note].filter(Boolean).join(", ");
  describe(title, launcher.needs(), () => {
    let directory;
    before(async () => {
      directory = mkdtempSync(join(tmpdir(), "ashlar-mpi-"));
      const rank = node(script("rank.js"), suite, JSON.stringify({ ...setting, directory }));
      await jobOutput(launcher, ranks, [...confinement(ranks), ...rank], { env, hangMs: SUITE_HANG_MS });
    });
    after(() => rmSync(directory, { recursive: true }));
    for (const name of Object.keys(checks(undefined, setting))) {
      test(name, () => {
        for (let rank = 0; rank < ranks; rank++) {
          const outcome = JSON.parse(readFileSync(join(directory, `outcomes-${rank}.json`), "utf8"))[name];
          assert.ok(outcome === "passed", `rank ${rank}: ${outcome}`);
        }
      });
    }
  });
}
