// One rank of a job that runs a suite: a module whose `checks(world, setting)` gives functions by name.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { init } from "../../../src/packages/mpi/index.js";

const [suite, setting] = [process.argv[2], JSON.parse(readFileSync(process.argv[3], "utf8"))];
const { checks } = await import(`./suites/${suite}.js`);
const world = init();

/** After a failure on some ranks only, the others' next call does not match this one, and brings them here too. */
function regroup() {
  try {
    world.barrier();
  } catch {
    regroup();
  }
}

const outcomes = {};
for (const [name, check] of Object.entries(checks(world, setting))) {
  try {
    await check();
    outcomes[name] = "passed";
  } catch (error) {
    outcomes[name] = error.stack;
  }
  regroup();
}
writeFileSync(join(setting.directory, `outcomes-${world.rank}.json`), JSON.stringify(outcomes));
