/** Ten routines beside NumPy and SciPy, at three sizes and in three types, with default settings. */

import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { type DType, info } from "ashlar";
import { chartOf, type Score } from "./chart.js";
import { Python } from "./python.js";
import { race } from "./race.js";
import type { RoutineName } from "./routines.js";
import { startTable } from "./table.js";

export const SCORED_ROUTINES = [
  "matmul",
  "solve",
  "cholesky",
  "inv",
  "qr",
  "lstsq",
  "eigvalsh",
  "eigh",
  "svdvals",
  "svd",
] as const satisfies RoutineName[];

/** The least geometric mean and the least single ratio that are wanted. */
const GOALS: readonly { n: number; dtype: DType; mean: number; worst?: number }[] = [
  { n: 64, dtype: "float64", mean: 0.7, worst: 0.4 },
  { n: 500, dtype: "float64", mean: 1.2, worst: 0.9 },
  { n: 4000, dtype: "float64", mean: 1.7, worst: 1 },
  { n: 2000, dtype: "float64", mean: 1.3 },
  { n: 2000, dtype: "float32", mean: 1.3 },
  { n: 2000, dtype: "complex128", mean: 1.3 },
];

/** A least-squares problem has n/4 columns. */
export function orderFor(routine: RoutineName, n: number): number {
  return routine === "lstsq" ? Math.ceil(n / 4) : n;
}

export interface Selection {
  readonly names: readonly RoutineName[];
  readonly sizes?: readonly number[];
  readonly dtypes?: readonly DType[];
  readonly rounds?: number;
  /** Where the chart goes. */
  readonly plot?: string;
}

export async function scoreboard({ names, sizes, dtypes, rounds, plot }: Selection): Promise<void> {
  const { threads, kernels: backend } = info();
  const python = new Python(threads, backend === "avx2");
  const versions = await python.versions();
  const columns = { n: 4, type: 10, routine: 14, "ours, ms": 0, "peer, ms": 0, peer: 27, "peer ÷ ours": 0, target: 14 };
  const row = startTable(`On ${backend}, beside ${versions}`, columns);
  const boards = sizes?.flatMap((n) => (dtypes ?? ["float64" as const]).map((dtype) => ({ n, dtype }))) ?? GOALS;
  const scores: Score[] = [];
  for (const { n, dtype } of boards.filter(({ dtype }) => dtypes?.includes(dtype) ?? true)) {
    const ratios: number[] = [];
    for (const routine of names) {
      const job = { routine, n: orderFor(routine, n), dtype, backend };
      const { ours, theirs, way } = await race(python, {
        ...job,
        rounds: rounds ?? (n <= 1000 ? 7 : n < 4000 ? 5 : 3),
      });
      ratios.push(theirs / ours);
      scores.push({ routine, board: `${dtype}, n = ${n}`, ratio: theirs / ours });
      row(
        n,
        dtype,
        routine,
        ...[ours, theirs].map((ms) => Number(ms.toPrecision(3))),
        way,
        (theirs / ours).toFixed(2),
        "",
      );
    }
    const goal =
      names.length === SCORED_ROUTINES.length ? GOALS.find((it) => it.n === n && it.dtype === dtype) : undefined;
    const summary = (label: string, ratio: number, least?: number): void =>
      row(
        n,
        dtype,
        label,
        "",
        "",
        "",
        ratio.toFixed(2),
        least ? `≥ ${least}, ${ratio >= least ? "met" : "MISSED"}` : "",
      );
    summary("geometric mean", ratios.reduce((a, b) => a * b) ** (1 / ratios.length), goal?.mean);
    summary("worst", Math.min(...ratios), goal?.worst);
  }
  python.close();
  if (plot)
    writeFileSync(plot, await chartOf(scores, `${cpus()[0]?.model}, ${backend}, ${threads} threads; ${versions}`));
}
