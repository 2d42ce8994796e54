/** Large problems beside NumPy and SciPy. */

import { configure, info } from "ashlar";
import { peakOfOneCore } from "./peak.js";
import { answerOf, node } from "./programs.js";
import { Python } from "./python.js";
import { type Case, race } from "./race.js";
import { type Routine, routines } from "./routines.js";
import { startTable } from "./table.js";
import { rateOf, verdict } from "./timing.js";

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

/** From a run of their own, since each stage then waits for all its tasks. */
function stagesOf(job: Case, threads: number): [stage: string, ms: number][] {
  const { isLong }: Routine = routines[job.routine];
  if (!isLong) return [];
  const stages = Object.entries(
    answerOf<Record<string, number>>(node("time-stages.ts", JSON.stringify({ ...job, threads }))),
  );
  return stages.length > 1 ? stages : [];
}
