// Runs a suite of checks in one MPI job, and makes a test of each.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { confinement, jobOutput } from "../../support/mpi.js";
import { titleOf } from "../../support/plan.js";
import { node } from "../../support/processes.js";
import { grouped, Rows } from "../../support/rows.js";

/** A suite takes seconds, but many times as long if its ranks must compete for the cores. */
const SUITE_HANG_MS = 600_000;

/** A job gets this much more for each row of the plan, which takes a fraction of it. */
const ROW_HANG_MS = 5000;

export const script = (name) => fileURLToPath(new URL(name, import.meta.url));

const ranksOf = ([rows, cols]) => rows * cols;

/**
 * Runs a module of suites/, which sees the setting with a `directory` that the ranks share. Gives each rank's outcomes.
 */
async function runJob(suite, launcher, setting, hangMs = SUITE_HANG_MS) {
  const [ranks, root] = [ranksOf(setting.grid), mkdtempSync(join(tmpdir(), "ashlar-mpi-"))];
  try {
    const [path, directory] = [join(root, "setting.json"), join(root, "files")];
    mkdirSync(directory);
    writeFileSync(path, JSON.stringify({ ...setting, directory }));
    await jobOutput(launcher, ranks, [...confinement(ranks), ...node(script("rank.js"), suite, path)], { hangMs });
    const outcomesOf = (_, rank) => JSON.parse(readFileSync(join(directory, `outcomes-${rank}.json`), "utf8"));
    return Array.from({ length: ranks }, outcomesOf);
  } finally {
    rmSync(root, { recursive: true });
  }
}

function assertPassed(outcomes, name) {
  for (const [rank, { [name]: outcome = "it did not run" }] of outcomes.entries()) {
    assert.ok(outcome === "passed", `rank ${rank}: ${outcome}`);
  }
}

/** Makes a test of each check of a module of suites/. */
export async function describeJob(suite, launcher, setting) {
  const { checks } = await import(`./suites/${suite}.js`);
  describe(`${setting.grid.join("×")}, ${launcher.name}`, launcher.needs(), () => {
    let outcomes;
    before(async () => {
      outcomes = await runJob(suite, launcher, setting);
    });
    for (const name of Object.keys(checks(undefined, setting))) test(name, () => assertPassed(outcomes, name));
  });
}

/** An owner function needs no grid, so its rows get a job of their own with this one's count of ranks. */
const FOR_OWNER_FUNCTIONS = "1×3";

/** Runs the rows of a suite of the plan in a job for each grid, which every rank must pass. */
export function describeRows(suite, module, launcherOf) {
  const rows = new Rows(suite);
  const gridOf = ({ grid = FOR_OWNER_FUNCTIONS }) => grid;
  const skipped = new Set();
  for (const [grid, own] of grouped(rows.all, gridOf)) {
    const [launcher, setting] = [launcherOf(grid), { grid: grid.split("×").map(Number), rows: own }];
    const needs = launcher.needs();
    if (needs.skip) skipped.add(grid);
    describe(`${grid}, ${launcher.name}`, needs, () => {
      let outcomes;
      before(async () => {
        outcomes = await runJob(module, launcher, setting, SUITE_HANG_MS + own.length * ROW_HANG_MS);
      });
      rows.test(own, (row) => assertPassed(outcomes, titleOf(row)));
    });
  }
  rows.testAllRan((row) => skipped.has(gridOf(row)));
}
