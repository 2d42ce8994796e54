/** Large problems beside NumPy and SciPy. The two sides alternate, and each one's best time counts. */

import { setTimeout as pause } from "node:timers/promises";
import { configure, type DType, type Info, info } from "ashlar";
import { peakOfOneCore } from "./peak.js";
import { Python } from "./python.js";
import { type RoutineName, requireAccurate, routines } from "./routines.js";
import { startTable } from "./table.js";

export interface Case {
  readonly routine: RoutineName;
  readonly n: number;
  readonly dtype: DType;
  readonly backend: Info["kernels"];
}

/** Long enough for the other side's idle threads to stop spinning. */
const PAUSE_MS = 200;

export async function versusNumpy(cases: readonly Case[], rounds: number): Promise<void> {
  const { threads, kernels: fastest } = info();
  const python = new Python(threads);
  const columns = { routine: 8, n: 5, type: 10, "back end": 0, "ours, ms": 0, "GFLOP/s": 0, "of peak": 10 };
  const row = startTable(`Beside ${await python.versions()}`, {
    ...columns,
    "peer, ms": 0,
    peer: 23,
    "peer ÷ ours": 0,
  });
  for (const job of cases) {
    const { routine, n, dtype, backend } = job;
    const { ours, theirs, way } = await race(python, job, rounds);
    const rate = (routines[routine].flops(n) * (dtype.startsWith("complex") ? 4 : 1)) / ours / 1e6;
    const peak = threads * peakOfOneCore(backend, dtype);
    const share = `${((100 * rate) / peak).toFixed(0)}% of ${peak.toFixed(0)}`;
    const [time, peerTime] = [ours, theirs].map((ms) => Number(ms.toPrecision(3)));
    row(routine, n, dtype, backend, time, rate.toFixed(0), share, peerTime, way, (theirs / ours).toFixed(2));
  }
  configure({ backend: fastest });
  python.close();
}

async function race(python: Python, job: Case, rounds: number): Promise<{ ours: number; theirs: number; way: string }> {
  const routine = routines[job.routine];
  configure({ backend: job.backend });
  const operands = routine.operands(job.n, job.dtype);
  const ways = await python.prepare(job.routine, operands);
  const best = { ours: Infinity, theirs: Infinity, way: "" };
  for (let round = 0; round < rounds; round++) {
    await pause(PAUSE_MS);
    const start = performance.now();
    const check = routine.run(operands);
    best.ours = Math.min(best.ours, performance.now() - start);
    requireAccurate(job.routine, check);
    for (const way of ways) {
      await pause(PAUSE_MS);
      const theirs = 1000 * (await python.time(job.routine, way));
      if (theirs < best.theirs) Object.assign(best, { theirs, way });
    }
  }
  return best;
}
