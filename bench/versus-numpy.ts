/** Large problems beside NumPy and SciPy. The two sides alternate, and each one's best time counts. */

import { configure, type DType, type Info, info } from "ashlar";
import { peakOfOneCore } from "./peak.js";
import { answerOf, node } from "./programs.js";
import { Python } from "./python.js";
import { type Routine, type RoutineName, routines } from "./routines.js";
import { startTable } from "./table.js";
import { pause, rateOf, timeChecked, verdict } from "./timing.js";

export interface Case {
  readonly routine: RoutineName;
  readonly n: number;
  readonly dtype: DType;
  readonly backend: Info["kernels"];
  readonly rounds: number;
}

interface Outcome {
  /** In milliseconds. */
  ours: number;
  theirs: number;
  /** The peer's fastest call. */
  way: string;
  remark: string;
}

export async function versusNumpy(cases: readonly Case[]): Promise<void> {
  const { threads, kernels: fastest } = info();
  const python = new Python(threads);
  const columns = { routine: 8, n: 7, type: 10, "back end": 0, "ours, ms": 0, "GFLOP/s": 0, "of peak": 10 };
  const row = startTable(`Beside ${await python.versions()}`, {
    ...columns,
    "peer, ms": 0,
    peer: 27,
    "peer ÷ ours": 0,
    target: 16,
    remark: 32,
  });
  for (const job of cases) {
    const { routine, n, dtype, backend } = job;
    const { ours, theirs, way, remark } = await race(python, job);
    const rate = rateOf(routines[routine].flops(n), dtype, ours);
    const peak = threads * peakOfOneCore(backend, dtype);
    const share = `${((100 * rate) / peak).toFixed(0)}% of ${peak.toFixed(0)}`;
    const [time, peerTime] = [ours, theirs].map((ms) => Number(ms.toPrecision(3)));
    const ratio = [(theirs / ours).toFixed(2), verdict(theirs / ours, n, routines[routine])];
    row(routine, n, dtype, backend, time, rate.toFixed(0), share, peerTime, way, ...ratio, remark);
    for (const [stage, ms] of stagesOf(job, threads))
      row("", "", "", "", Number(ms.toPrecision(3)), ...Array(6).fill(""), stage);
  }
  configure({ backend: fastest });
  python.close();
}

async function race(python: Python, job: Case): Promise<Outcome> {
  const routine: Routine = routines[job.routine];
  configure({ backend: job.backend });
  const operands = routine.operands(job.n, job.dtype);
  const ways = await python.prepare(job.routine, routine.forPeer?.(operands) ?? operands);
  const best = { ours: Infinity, theirs: Infinity, way: "", remark: "" };
  for (let round = 0; round < job.rounds; round++) {
    const { ms, remark } = await timeChecked(job.routine, () => routine.run(operands));
    if (ms < best.ours) Object.assign(best, { ours: ms, remark });
    for (const way of ways) {
      await pause();
      const theirs = 1000 * (await python.time(job.routine, way));
      if (theirs < best.theirs) Object.assign(best, { theirs, way });
    }
  }
  return best;
}

/** From a run of their own, since each stage then waits for all its tasks. */
function stagesOf(job: Case, threads: number): [stage: string, ms: number][] {
  const { isLong }: Routine = routines[job.routine];
  if (!isLong) return [];
  const stages = Object.entries(
    answerOf<Record<string, number>>(node("time-stages.ts", JSON.stringify({ ...job, threads }))),
  );
  return stages.length > 1 ? stages : [];
}
