/** What should make little difference: an order near a power of two, the layout of the input, and a crowded machine. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { info, Matrix } from "ashlar";
import { type Routine, type RoutineName, routines } from "./routines.js";
import { orderFor } from "./scoreboard.js";
import { startTable } from "./table.js";
import { timeChecked } from "./timing.js";

export const CLIFFS_GOAL = { size: 2048, spread: 1.15, slowdown: 2.5 } as const;

const THREADS_PER_CORE = 4;

const columnMajor = (A: Matrix): Matrix =>
  Matrix.fromArray(A.toTypedArray({ order: "column" }), A.rows, A.cols, { order: "column" });

const atMost = (ratio: number, limit: number): string => `≤ ${limit}, ${ratio <= limit ? "met" : "MISSED"}`;

export async function layouts(names: readonly RoutineName[], n: number, rounds: number): Promise<void> {
  const labels = [`n = ${n - 1}`, `n = ${n}`, `n = ${n + 1}`, "column-major", "transposed"];
  const columns = {
    routine: 8,
    ...Object.fromEntries(labels.map((label) => [label, 0])),
    "most ÷ least": 0,
    target: 14,
  };
  const row = startTable(`Orders and layouts in float64, in ms, best of ${rounds}`, columns);
  for (const name of names) {
    const routine: Routine = routines[name];
    const sizes = [-1, 0, 1].map((step) => routine.operands(orderFor(name, n) + step, "float64"));
    const [first, ...rest] = sizes[1];
    const variants = [...sizes, sizes[1].map(columnMajor), [first.T.clone().T, ...rest]];
    const best = variants.map(() => Infinity);
    for (let round = 0; round < rounds; round++) {
      for (const [i, operands] of variants.entries()) {
        best[i] = Math.min(best[i], (await timeChecked(name, () => routine.run(operands))).ms);
      }
    }
    const spread = Math.max(...best) / Math.min(...best);
    row(name, ...best.map((ms) => Number(ms.toPrecision(3))), spread.toFixed(2), atMost(spread, CLIFFS_GOAL.spread));
  }
}

/** The median counts here, since the best run is the one that was disturbed least. */
export async function crowding(n: number, rounds: number): Promise<void> {
  const operands = routines.solve.operands(n, "float64");
  const time = async (threads?: number): Promise<number> =>
    (await timeChecked("solve", () => routines.solve.run(operands, { threads }))).ms;
  const besideBusyProcess = async (): Promise<number> => {
    const busy = spawn(process.execPath, ["-e", "console.log(); for (;;);"]);
    await once(busy.stdout, "data");
    return time().finally(() => busy.kill("SIGKILL"));
  };
  const many = THREADS_PER_CORE * info().threads;
  const ways = {
    alone: () => time(),
    "beside a busy process": besideBusyProcess,
    [`on ${many} threads`]: () => time(many),
  };
  const times = Object.keys(ways).map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, way] of Object.values(ways).entries()) times[i].push(await way());
  }
  const medians = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
  const row = startTable(`solve at n = ${n}, median of ${rounds}`, { how: 21, ms: 6, "÷ alone": 0, target: 14 });
  for (const [i, how] of Object.keys(ways).entries()) {
    const ratio = medians[i] / medians[0];
    row(how, medians[i].toPrecision(3), ratio.toFixed(2), i > 0 ? atMost(ratio, CLIFFS_GOAL.slowdown) : "");
  }
}
