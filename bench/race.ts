/** One routine beside its peer. The two sides alternate, and each one's best time counts. */

import { configure, type DType, type Info } from "ashlar";
import type { Python } from "./python.js";
import { type Routine, type RoutineName, routines } from "./routines.js";
import { pause, timeChecked, timeTurn } from "./timing.js";

export interface Case {
  readonly routine: RoutineName;
  readonly n: number;
  readonly dtype: DType;
  readonly backend: Info["kernels"];
  readonly rounds: number;
}

export interface Outcome {
  /** In milliseconds. */
  ours: number;
  theirs: number;
  /** The peer's fastest call. */
  way: string;
  remark: string;
}

/** A call of the peer's that takes this many times as long as its fastest is not tried again. */
const HOPELESS = 1.5;

export async function race(python: Python, job: Case): Promise<Outcome> {
  const routine: Routine = routines[job.routine];
  configure({ backend: job.backend });
  const operands = routine.operands(job.n, job.dtype);
  const ways = await python.prepare(job.routine, routine.forPeer?.(operands) ?? operands);
  const times = new Map(ways.map((way) => [way, Infinity]));
  const best = { ours: Infinity, theirs: Infinity, way: "", remark: "" };
  for (let round = 0; round < job.rounds; round++) {
    const { ms, remark } = await timeChecked(job.routine, () => routine.run(operands));
    if (ms < best.ours) Object.assign(best, { ours: ms, remark });
    for (const [way, before] of times) {
      if (round > 0 && before > HOPELESS * best.theirs) continue;
      await pause();
      const theirs = await timeTurn(async () => 1000 * (await python.time(job.routine, way)));
      times.set(way, Math.min(before, theirs));
      if (theirs < best.theirs) Object.assign(best, { theirs, way });
    }
  }
  return best;
}
