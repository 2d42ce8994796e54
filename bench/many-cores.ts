/** Many cores, on paper: real task graphs with measured task times, replayed on simulated workers. */

import { cholesky, eigh, lu, type Matrix, type Options, qr } from "../src/packages/ashlar/index.js";
import { hermitian, positiveDefinite, random } from "./matrices.js";
import { recordGraph } from "./simulation/record.js";
import { replay } from "./simulation/replay.js";
import { startTable } from "./table.js";
import { verdict } from "./timing.js";

export const SIMULATED_ROUTINES = ["lu", "cholesky", "qr", "eigh"] as const;
export const MANY_CORES_GOAL = { size: 8000, workers: 16, target: 0.75 } as const;

const WORKERS = [4, 8, 16, 32, 64];
const WARM_UP_SIZE = 1500;

const CALLS = {
  lu: [(n: number) => random(n, n, "float64", 1), lu],
  cholesky: [(n: number) => positiveDefinite(n, "float64"), cholesky],
  qr: [(n: number) => random(n, n, "float64", 1), qr],
  eigh: [(n: number) => hermitian(n, "float64"), eigh],
} as const;

export function manyCores(names: readonly (typeof SIMULATED_ROUTINES)[number][], sizes: readonly number[]): void {
  const row = startTable("SIMULATED efficiency on many workers: one core's time ÷ (workers × the simulated time)", {
    routine: 8,
    n: 5,
    tasks: 7,
    "one core, s": 0,
    ...Object.fromEntries(WORKERS.map((count) => [`on ${count}`, 0])),
    target: 16,
    [`what the idle ones of ${MANY_CORES_GOAL.workers} wait for`]: 0,
  });
  for (const name of names) {
    const [make, routine]: readonly [(n: number) => unknown, (A: Matrix, options: Options) => unknown] = CALLS[name];
    const graphOf = (A: unknown): ReturnType<typeof recordGraph> =>
      recordGraph((options) => routine(A as Matrix, { ...options, threads: MANY_CORES_GOAL.workers }));
    graphOf(make(WARM_UP_SIZE));
    for (const n of sizes) {
      const nodes = graphOf(make(n));
      const serial = nodes.reduce((sum, { before, time }) => sum + before + time, 0);
      const replays = WORKERS.map((count) => replay(nodes, count));
      const shares = replays.map(({ time }, i) => serial / (WORKERS[i] * time));
      const goal = WORKERS.indexOf(MANY_CORES_GOAL.workers);
      const { time, idleDuring } = replays[goal];
      const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
      const causes = [...idleDuring]
        .sort((a, b) => b[1] - a[1])
        .slice(0, 3)
        .map(([cause, idle]) => `${cause} ${percent(idle / (MANY_CORES_GOAL.workers * time))}`);
      const cells = [...shares.map(percent), verdict(shares[goal], n, MANY_CORES_GOAL), causes.join(", ")];
      row(name, n, nodes.length, (serial / 1000).toFixed(1), ...cells);
    }
  }
}
