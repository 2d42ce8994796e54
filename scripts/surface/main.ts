/**
 * Guards the public surface of the built package. Every form fails on a change that breaks a release.
 *
 *   npm run surface                    rewrites the report in surface/
 *   npm run surface -- --check         writes nothing, and also fails if the report is out of date
 *   npm run surface -- --freeze NAME   also keeps the report for good as surface/released/NAME
 */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { describeBuild } from "./built.js";
import { findBreaks, findStale } from "./guard.js";
import { readReleases, writeSurface } from "./record.js";

const FOLDER = "surface";

const { check, freeze } = parseArgs({ options: { check: { type: "boolean" }, freeze: { type: "string" } } }).values;
const frozen = freeze === undefined ? undefined : join(FOLDER, "released", freeze);
if (freeze !== undefined && (check || !/^\w[\w.-]*$/.test(freeze))) {
  throw new Error("--freeze takes a version or a commit, such as 0.2.0, and does not go with --check.");
}
if (frozen && existsSync(frozen)) throw new Error(`${frozen} exists, and the record of a release is never rewritten.`);

const today = await describeBuild(".", [...readReleases(FOLDER).values()]);
if (!check) writeSurface(FOLDER, today);
const failures = [...findBreaks(FOLDER, today), ...findStale(FOLDER, today)];
if (failures.length > 0) {
  console.error(failures.join("\n"));
  process.exitCode = 1;
} else if (frozen) {
  writeSurface(frozen, today);
}
