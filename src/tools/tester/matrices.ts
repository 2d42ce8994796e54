/** The kinds of test matrix. Each depends on the seed only, not on the tiles or the grid. */

import { add, BandMatrix, type DType, Matrix } from "../../packages/ashlar/index.js";
import * as gallery from "../../packages/gallery/index.js";
import { valuesOf } from "../../packages/gallery/spectra.js";
import { SparseMatrix } from "../../packages/sparse/index.js";
import type { Form } from "./routine.js";

export interface Request {
  readonly form: Form;
  readonly rows: number;
  readonly cols: number;
  /** For a band matrix, the number of diagonals on each side of the main one. */
  readonly side: number;
  readonly dtype: DType;
  readonly cond: number;
  readonly seed: number;
}

export interface Kind {
  readonly forms: readonly Form[];
  readonly isSquare?: boolean;
  readonly hasCond?: boolean;
  make(request: Request): Matrix | SparseMatrix;
}

export const DEFAULT_COND = 100;

const GENERAL: readonly Form[] = ["general"];
const HERMITIAN: readonly Form[] = [...GENERAL, "hermitian"];
const DEFINITE: readonly Form[] = [...HERMITIAN, "definite", "sparse"];

/**
 * A matrix with entries uniform in [−½, ½). A nonzero mean would give it one large singular value, which inflates the
 * norm that errors are divided by.
 */
export function centred(rows: number, cols: number, dtype: DType, seed: number): Matrix {
  const data = Matrix.random(rows, cols, { dtype, seed }).toTypedArray();
  for (let p = 0; p < data.length; p++) data[p] -= 0.5;
  return Matrix.fromArray(data, rows, cols, { dtype });
}

function random({ form, rows, cols, side, dtype, seed }: Request): Matrix {
  if (form === "band") {
    const offsets = Array.from({ length: 2 * side + 1 }, (_, d) => d - side).filter((d) => Math.abs(d) < rows);
    const entries = centred(rows, offsets.length, dtype, seed);
    const diagonals = offsets.map((offset, d) => entries.slice(Math.abs(offset), rows, d, d + 1));
    return BandMatrix.fromDiagonals(diagonals, offsets);
  }
  const R = centred(rows, cols, dtype, seed);
  return form === "general" ? R : add(R, R.H);
}

function dominant(request: Request): Matrix {
  const A = random(request);
  const { lower, upper } = A.bandwidth;
  // No entry off the diagonal has a modulus above √2, so 1.5 for each entry of a row makes the diagonal dominant.
  const diagonal = 1.5 * Math.min(lower + upper + 1, Math.max(A.rows, A.cols));
  for (let i = 0; i < Math.min(A.rows, A.cols); i++) A.set(i, i, diagonal);
  return A;
}

function withSpectrum(spectrum: Exclude<gallery.Spectrum, "random">): Kind {
  const make = ({ form, rows, cols, dtype, cond, seed }: Request): Matrix => {
    if (form === "general") return gallery.withCondition(rows, cols, cond, { spectrum, dtype, seed });
    if (form !== "hermitian") return gallery.positiveDefinite(rows, { cond, spectrum, dtype, seed });
    const values = valuesOf(spectrum, rows, cond, () => 0).map((value, i) => (i % 2 === 0 ? value : -value));
    return gallery.withEigenvalues(values, { dtype, seed });
  };
  return { forms: DEFINITE, hasCond: true, make };
}

function classic(make: (n: number, options: { dtype: DType }) => Matrix, forms: readonly Form[]): Kind {
  return { forms, isSquare: true, make: ({ rows, dtype }) => make(rows, { dtype }) };
}

export const KINDS: Readonly<Record<string, Kind>> = {
  random: { forms: [...HERMITIAN, "band"], make: random },
  dominant: { forms: [...DEFINITE, "band"], make: dominant },
  geometric: withSpectrum("geometric"),
  even: withSpectrum("even"),
  clustered: withSpectrum("clustered"),
  "one-small": withSpectrum("one-small"),
  orthogonal: {
    forms: GENERAL,
    isSquare: true,
    make: ({ rows, dtype, seed }) => gallery.orthogonal(rows, { dtype, seed }),
  },
  hilbert: classic(gallery.hilbert, DEFINITE),
  minij: classic(gallery.minij, DEFINITE),
  wilkinson: classic(gallery.wilkinson, HERMITIAN),
  clement: classic(gallery.clement, GENERAL),
  frank: classic(gallery.frank, GENERAL),
  kahan: classic(gallery.kahan, GENERAL),
  "pivot-growth": classic(gallery.pivotGrowth, GENERAL),
  laplacian: { forms: ["sparse"], make: ({ rows, dtype }) => gallery.laplacian3d(sideOfCube(rows), { dtype }) },
};

/** The side of the cubic grid whose number of points is nearest to n. */
export function sideOfCube(n: number): number {
  return Math.round(Math.cbrt(n));
}

export function asDense(A: Matrix | SparseMatrix): Matrix {
  return A instanceof Matrix ? A : A.toDense();
}

export function asSparse(A: Matrix | SparseMatrix): SparseMatrix {
  return A instanceof Matrix ? SparseMatrix.fromDense(A) : A;
}
