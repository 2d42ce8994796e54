/** The routines that are timed beside a peer. To add one, give it an entry here and one of that name in peer.py. */

import {
  cholesky,
  type DType,
  eig,
  eigh,
  eigvalsh,
  inv,
  lstsq,
  lu,
  type Matrix,
  matmul,
  type Options,
  qr,
  type Refinement,
  solve,
  svd,
  svdvals,
} from "ashlar";
import { keca } from "ashlar/spectral";
import { FLOPS } from "../src/tools/tester/flops.js";
import {
  apply,
  areEigenpairs,
  type Check,
  column,
  isCholesky,
  isEigenbasis,
  isLeastSquares,
  isLu,
  isOrthonormal,
  isProduct,
  isSvd,
  keepsNorm,
  keepsTrace,
  probe,
  scaled,
  solves,
} from "./checks.js";
import { diagonalsAsRows, hermitian, positiveDefinite, random, randomBand } from "./matrices.js";

export interface Routine {
  /** The default n. */
  readonly size: number;
  /** The least that the peer's time ÷ ours should be at that size. */
  readonly target?: number;
  /** A call takes seconds. It is repeated less often, and its stages are timed: see time-stages.ts. */
  readonly isLong?: boolean;
  /** It is left out for the single-precision types. */
  readonly needsDouble?: boolean;
  /** It is left out for the complex types. */
  readonly isReal?: boolean;
  operands(n: number, dtype: DType): Matrix[];
  /** The operands in the peer's storage, if that is another. */
  forPeer?(operands: readonly Matrix[]): Matrix[];
  /** In real arithmetic. */
  flops(n: number): number;
  /** The timed call. */
  run(operands: readonly Matrix[], options?: Options): Check;
}

/** The rows of a least-squares problem for each of its n columns. */
const TALLNESS = 8;
/** The diagonals on each side of a band's main one. */
const SIDE = 10;

/** As in peer.py. The Frey faces of Johansen's experiment have so many pixels. */
const KECA = { features: 560, components: 3, sigma: 10 };

const square = (n: number, dtype: DType): Matrix[] => [random(n, n, dtype, 1)];
const mirrored = (n: number, dtype: DType): Matrix[] => [hermitian(n, dtype)];
const system = (n: number, dtype: DType): Matrix[] => [random(n, n, dtype, 1), random(n, 1, dtype, 2)];

function runSolve([A, b]: readonly Matrix[], options?: Options): Check {
  const x = solve(A, b, options);
  return () => solves(A, column(x), column(b));
}

export const routines = {
  matmul: {
    size: 2000,
    operands: (n, dtype) => [random(n, n, dtype, 1), random(n, n, dtype, 2)],
    flops: FLOPS.matmul,
    run([A, B], options): Check {
      const C = matmul(A, B, options);
      return () => isProduct(A, B, C);
    },
  },
  lu: {
    size: 4000,
    operands: square,
    flops: FLOPS.lu,
    run([A], options): Check {
      const factors = lu(A, options);
      return () => isLu(A, factors.L, factors.U, factors.permutation);
    },
  },
  cholesky: {
    size: 4000,
    operands: (n, dtype) => [positiveDefinite(n, dtype)],
    flops: FLOPS.cholesky,
    run([A], options): Check {
      const factors = cholesky(A, options);
      return () => isCholesky(A, factors.L);
    },
  },
  solve: { size: 4000, operands: system, flops: FLOPS.lu, run: runSolve },
  qr: {
    size: 3000,
    target: 1.3,
    operands: square,
    flops: FLOPS.qr,
    run([A], options): Check {
      const { Q, R } = qr(A, options);
      return () => {
        const x = probe(A);
        const product = scaled(A, apply(Q, apply(R.triangular("upper"), x)), apply(A, x));
        return Math.max(product, isOrthonormal(Q));
      };
    },
  },
  inv: {
    size: 3000,
    target: 1.2,
    operands: square,
    flops: FLOPS.inv,
    run([A], options): Check {
      const X = inv(A, options);
      return () => solves(A, apply(X, probe(A)), probe(A));
    },
  },
  lstsq: {
    size: 1000,
    target: 1.5,
    operands: (n, dtype) => [random(TALLNESS * n, n, dtype, 1), random(TALLNESS * n, 1, dtype, 2)],
    flops: (n) => FLOPS.lstsq(TALLNESS * n, n),
    run([A, b], options): Check {
      const { x } = lstsq(A, b, options);
      return (remark) => {
        remark(`${A.rows}×${A.cols}`);
        return isLeastSquares(A, column(x), column(b));
      };
    },
  },
  mixed: {
    size: 6000,
    target: 1.4,
    needsDouble: true,
    operands: system,
    flops: FLOPS.lu,
    run([A, b], options): Check {
      const reports: Refinement[] = [];
      const x = solve(A, b, { ...options, precision: "mixed", onRefined: (report) => reports.push(report) });
      return (remark) => {
        const [{ iterations, fellBack }] = reports;
        if (fellBack) throw new Error(`mixed fell back to double precision after ${iterations} iterations.`);
        remark(`iterations: ${iterations}`);
        return solves(A, column(x), column(b));
      };
    },
  },
  band: {
    size: 1e6,
    target: 0.5,
    needsDouble: true,
    operands: (n, dtype) => [randomBand(n, SIDE, dtype), random(n, 1, dtype, 2)],
    forPeer: ([A, b]) => [diagonalsAsRows(A), b],
    flops: (n) => FLOPS.band(n, SIDE),
    run: runSolve,
  },
  eigvalsh: {
    size: 4000,
    target: 2,
    isLong: true,
    operands: mirrored,
    flops: FLOPS.eigvalsh,
    run([A], options): Check {
      const values = eigvalsh(A, options);
      return () => Math.max(keepsNorm(A, values), keepsTrace(A, values));
    },
  },
  eigh: {
    size: 4000,
    target: 1.2,
    isLong: true,
    operands: mirrored,
    flops: FLOPS.eigh,
    run([A], options): Check {
      const { values, vectors } = eigh(A, options);
      return () => isEigenbasis(A, values, vectors);
    },
  },
  svdvals: {
    size: 4000,
    target: 2,
    isLong: true,
    operands: square,
    flops: FLOPS.svdvals,
    run([A], options): Check {
      const s = svdvals(A, options);
      return () => keepsNorm(A, s);
    },
  },
  svd: {
    size: 3000,
    target: 1.2,
    isLong: true,
    operands: square,
    flops: FLOPS.svd,
    run([A], options): Check {
      const { U, s, Vh } = svd(A, options);
      return () => isSvd(A, U, s, Vh);
    },
  },
  eig: {
    size: 1500,
    target: 0.8,
    isLong: true,
    operands: square,
    flops: FLOPS.eig,
    run([A], options): Check {
      const { values, vectors } = eig(A, options);
      return () => areEigenpairs(A, values, vectors);
    },
  },
  keca: {
    size: 2000,
    target: 1.5,
    isReal: true,
    operands: (n, dtype) => [random(n, KECA.features, dtype, 1)],
    flops: (n) => (14 * n ** 3) / 3 + KECA.features * n * n,
    run([X], options): Check {
      const { scores, transform } = keca(X, { ...options, components: KECA.components, sigma: KECA.sigma });
      // Scoring the training samples anew multiplies each eigenvector by the kernel matrix.
      return () => scaled(scores, apply(transform(X), probe(scores)), apply(scores, probe(scores)));
    },
  },
} satisfies Record<string, Routine>;

export type RoutineName = keyof typeof routines;
