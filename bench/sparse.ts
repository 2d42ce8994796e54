/** The sparse solvers beside SciPy's on the 3-D Laplacian, and the sparse product beside the memory's bandwidth. */

import { info, Matrix, matmul } from "ashlar";
import { laplacian3d } from "ashlar/gallery";
import { caGmres, cg, eigsh, gmres, type Solution, SparseMatrix } from "ashlar/sparse";
import { Python } from "./python.js";
import { startTable } from "./table.js";
import { pause, verdict } from "./timing.js";

export const SPARSE_ROUTINES = ["product", "cg", "gmres", "caGmres", "eigsh"] as const;
type SparseRoutine = (typeof SPARSE_ROUTINES)[number];

const [rtol, restart, k] = [1e-8, 60, 20];

/** `run` returns its check, which gives the iterations. */
interface Contest {
  readonly size: number;
  readonly target: number;
  readonly peer: readonly [routine: string, options: object];
  run(A: SparseMatrix<"float64">, b: Float64Array, side: number): () => number;
}

const CONTESTS: Record<Exclude<SparseRoutine, "product">, Contest> = {
  cg: { size: 100, target: 2, peer: ["cg", { rtol }], run: (A, b) => solved(A, b, cg(A, b)) },
  gmres: {
    size: 64,
    target: 1.5,
    peer: ["gmres", { rtol, restart }],
    run: (A, b) => solved(A, b, gmres(A, b, { restart })),
  },
  caGmres: {
    size: 64,
    target: 3,
    peer: ["gmres", { rtol, restart }],
    run: (A, b) => solved(A, b, caGmres(A, b, { restart })),
  },
  eigsh: {
    size: 64,
    target: 1,
    peer: ["eigsh", { k, which: "LA" }],
    run(A, _, side): () => number {
      const { values, vectors, iterations } = eigsh(A, k);
      return () => {
        const errors = Array.from(values, (value, j) => {
          const v = vectors.column(j).toTypedArray();
          return distance(
            times(A, v),
            v.map((x) => value * x),
          );
        });
        if (wrongValues(values, side) > 0 || !(Math.max(...errors) < 1e-10)) throw new Error("eigsh is inaccurate.");
        return iterations;
      };
    },
  },
};

function times(A: SparseMatrix<"float64">, x: Float64Array): Float64Array {
  const { rows, cols, values } = A.toTriplets();
  const y = new Float64Array(A.rows);
  for (let p = 0; p < values.length; p++) y[rows[p]] += values[p] * x[cols[p]];
  return y;
}

function distance(x: Float64Array, y: Float64Array): number {
  return Math.sqrt(x.reduce((sum, entry, i) => sum + (entry - y[i]) ** 2, 0));
}

function solved(A: SparseMatrix<"float64">, b: Float64Array, { x, iterations }: Solution): () => number {
  return () => {
    if (!(distance(times(A, x), b) <= 1.01 * rtol * Math.sqrt(A.rows))) throw new Error("A solver has not converged.");
    return iterations;
  };
}

/** How many of the largest eigenvalues are not the known ones. */
function wrongValues(values: ArrayLike<number>, side: number): number {
  const line = Array.from({ length: Math.min(side, k) }, (_, i) => 2 + 2 * Math.cos(((i + 1) * Math.PI) / (side + 1)));
  const known = line.flatMap((a) => line.flatMap((b) => line.map((c) => a + b + c))).sort((a, b) => b - a);
  return Array.from(values).filter((value, j) => Math.abs(value - known[values.length - 1 - j]) > 1e-10).length;
}

export async function versusScipySparse(
  routines: readonly SparseRoutine[],
  sides: readonly number[] | undefined,
  rounds: number,
): Promise<void> {
  const python = new Python(info().threads);
  try {
    const title = `Sparse solvers on laplacian3d, each time on a new matrix (${await python.versions()})`;
    const columns = {
      routine: 7,
      side: 4,
      "ours, ms": 0,
      iterations: 0,
      "SciPy, ms": 0,
      "SciPy's": 14,
      "SciPy ÷ ours": 0,
      target: 14,
    };
    const solvers = routines.filter((routine) => routine !== "product");
    const row = solvers.length > 0 ? startTable(title, columns) : undefined;
    for (const routine of solvers) {
      const contest = CONTESTS[routine];
      for (const side of sides ?? [contest.size]) {
        let [ours, theirs, iterations, remark] = [Infinity, Infinity, 0, ""];
        for (let round = 0; round < rounds; round++) {
          const [A, b] = [laplacian3d(side), new Float64Array(side ** 3).fill(1)];
          await pause();
          const start = performance.now();
          const check = contest.run(A, b, side);
          ours = Math.min(ours, performance.now() - start);
          iterations = check();
          await pause();
          const reply = await python.timeSparse(contest.peer[0], side, contest.peer[1]);
          theirs = Math.min(theirs, 1000 * reply.seconds);
          remark = reply.values ? `${wrongValues(reply.values, side)} values wrong` : String(reply.iterations);
        }
        const ratio = theirs / ours;
        row?.(
          routine,
          side,
          ours.toFixed(0),
          iterations,
          theirs.toFixed(0),
          remark,
          ratio.toFixed(2),
          verdict(ratio, side, contest),
        );
      }
    }
    if (routines.includes("product")) for (const side of sides ?? [160]) await product(python, side, rounds);
  } finally {
    python.close();
  }
}

function bestOf(rounds: number, call: () => unknown): number {
  let best = Infinity;
  for (let round = 0; round < 5 * rounds; round++) {
    const start = performance.now();
    call();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** The bandwidth is that of a dense matrix-vector product, which reads as many bytes and does little else. */
async function product(python: Python, side: number, rounds: number): Promise<void> {
  const A = laplacian3d(side);
  const n = A.rows;
  const x = Float64Array.from({ length: n }, (_, i) => Math.sin(i));
  const bytes = 12 * A.nnz + 20 * n;
  const dense = Matrix.random(Math.ceil(bytes / 8 / 4096), 4096, { seed: 1 });
  const bandwidth = (8 * dense.rows * dense.cols) / bestOf(rounds, () => matmul(dense, x.subarray(0, 4096))) / 1e6;
  const row = startTable(
    `The product with ${n} rows, counting the bytes of CSR, x and y; the memory gives ${bandwidth.toFixed(1)} GB/s`,
    {
      matrix: 28,
      ms: 6,
      "GB/s": 5,
      "÷ memory": 0,
    },
  );
  const report = (name: string, ms: number): void =>
    row(name, ms.toFixed(1), (bytes / ms / 1e6).toFixed(1), (bytes / ms / 1e6 / bandwidth).toFixed(2));

  // Renumbering within groups of eight rows keeps the locality, and breaks the diagonals.
  const { rows, cols, values } = A.toTriplets();
  const renumber = (i: number): number => (i < n - (n % 8) ? i ^ (Math.imul(i >> 3, 0x9e3779b9) >>> 29) : i);
  const renumbered = SparseMatrix.fromTriplets(n, n, rows.map(renumber), cols.map(renumber), values);
  for (const [name, M] of [
    ["laplacian3d (repeated)", A],
    ["random values (diagonals)", SparseMatrix.fromTriplets(n, n, rows, cols, values.map(Math.random))],
    ["renumbered (sliced ELL)", renumbered],
  ] as const) {
    if (!(distance(matmul(M, x), times(M, x)) < 1e-14 * n)) throw new Error("The sparse product is wrong.");
    report(
      name,
      bestOf(rounds, () => matmul(M, x)),
    );
  }
  let theirs = Infinity;
  for (let round = 0; round < rounds; round++)
    theirs = Math.min(theirs, 1000 * (await python.timeSparse("product", side, {})).seconds);
  report("laplacian3d in SciPy (CSR)", theirs);
}
