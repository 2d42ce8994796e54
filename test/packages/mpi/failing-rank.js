// One rank of a job in which rank 1 comes to the end that the argument names.

import { init } from "../../../src/packages/mpi/index.js";
import { lu } from "../../support/library.js";

const fail = () => {
  throw new Error("the application failed");
};
const ENDS = { throw: fail, kill: () => process.kill(process.pid, "SIGKILL"), exit: () => process.exit(0) };

const [end, moment] = process.argv.slice(2);
const world = init();
const A = world.random(96, 96, { seed: 1, tileSize: 8 });
const reach = (now) => world.rank === 1 && now === moment && ENDS[end]();
reach("between calls");
lu(A, { onProgress: (fraction) => fraction > 0.2 && fraction < 0.9 && reach("in a call") });
world.barrier();
console.log("finished");
