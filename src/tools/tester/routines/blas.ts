/** Products, the level-3 BLAS and norms. */

import { toComplex } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { type Complex, type Matrix, matmul, norm, type Options, type Uplo } from "../../../packages/ashlar/index.js";
import * as blas from "../../../packages/blas/index.js";

import { FLOPS } from "../flops.js";
import { apply, applyAdjoint, estimateNorm, frobeniusNorm, largest } from "../products.js";
import { factorRatio } from "../ratios.js";
import { type Check, isNear, solves } from "../residuals.js";
import { choices, gathered, type Routine, routine } from "../routine.js";
import { conjugate, distance, length, plus, probe, times, type Vector } from "../vectors.js";

type Mirror = "hermitian" | "symmetric";
type WithUplo = Options & { uplo?: Uplo };
type Term = (x: Vector) => Vector;

const BETA = -0.75;
const REAL_ALPHA = 1.25;
const UPLOS = choices("uplo", "lower", "upper");

const alphaFor = (A: Matrix): Complex => ({ re: REAL_ALPHA, im: A.type.isComplex ? 0.5 : 0 });

/** How nearly C is the matrix that `wanted` applies. `size` bounds its norm, and k is the inner dimension. */
function equals(C: Matrix, wanted: Term, size: number, k: number): number {
  const x = probe(C);
  return factorRatio(distance(apply(C, x), wanted(x)), size * length(x), k + 2, C.type.epsilon);
}

/** How nearly `after` is `term` + β·`before`, where the term is made of products of A and B. */
function isUpdate(after: Matrix, before: Matrix, term: Term, A: Matrix, B: Matrix): number {
  const wanted: Term = (x) => plus(term(x), times(BETA, apply(before, x)));
  return equals(after, wanted, estimateNorm(A) * estimateNorm(B) + estimateNorm(before), A.cols);
}

function scaledProduct(A: Matrix, B: Matrix): Term {
  return (x) => times(alphaFor(A), apply(A, apply(B, x)));
}

const product = routine({
  synonyms: [],
  form: "general",
  hasNoPanels: true,
  defaultK: (n) => n,
  flops: FLOPS.matmul,
  prepare({ dim: { m, n, k = n }, matrix, random, place }, options): () => Check {
    const [A, B] = [matrix(m, k), random(k, n)];
    const [left, right] = [A, B].map(place);
    return () => {
      const C = matmul(left, right, options);
      return () => equals(gathered(C), (x) => apply(A, apply(B, x)), estimateNorm(A) * estimateNorm(B), k);
    };
  },
});

const gemm = routine({
  ...product,
  prepare({ dim: { m, n, k = n }, matrix, random, place }, options): () => Check {
    const [A, B, C] = [matrix(m, k), random(k, n), random(m, n)];
    const [left, right, sum] = [A, B, C.clone()].map(place);
    return () => {
      blas.gemm(alphaFor(A), left, right, BETA, sum, options);
      return () => isUpdate(gathered(sum), C, scaledProduct(A, B), A, B);
    };
  },
});

/** The test of `hemm` or `symm`. A is a general matrix, so that a routine that reads the wrong triangle fails. */
function mirroredProduct(multiply: typeof blas.hemm, mirror: Mirror): Routine {
  return routine<WithUplo>({
    synonyms: [],
    form: "general",
    hasNoPanels: true,
    methods: UPLOS,
    flops: (m, n) => FLOPS.matmul(m, n, m),
    prepare({ dim: { m, n }, matrix, random, place }, { uplo = "lower", ...options }): () => Check {
      const [A, B, C] = [matrix(m, m), random(m, n), random(m, n)];
      const [left, right, sum] = [A, B, C.clone()].map(place);
      const S = A[mirror](uplo);
      return () => {
        multiply(alphaFor(A), left[mirror](uplo), right, BETA, sum, options);
        return () => isUpdate(gathered(sum), C, scaledProduct(S, B), S, B);
      };
    },
  });
}

function rankUpdate(
  mirror: Mirror,
  terms: 1 | 2,
  update: (alpha: Complex, A: AnyMatrix, B: AnyMatrix, C: AnyMatrix, options: Options) => unknown,
): Routine {
  const mirrored = (A: Matrix, x: Vector): Vector =>
    mirror === "hermitian" ? applyAdjoint(A, x) : conjugate(applyAdjoint(A, conjugate(x)));
  return routine<WithUplo>({
    synonyms: [],
    form: "general",
    hasNoPanels: true,
    isSquare: true,
    defaultK: (n) => n,
    methods: UPLOS,
    flops: (m, n, k) => terms * m * n * k,
    prepare({ dim: { n, k = n }, matrix, random, place }, { uplo = "lower", ...options }): () => Check {
      const [A, C] = [matrix(n, k), random(n, n)];
      const B = terms === 1 ? A : random(n, k);
      const [left, right, sum] = [A, B, C.clone()].map(place);
      const alpha = mirror === "hermitian" && terms === 1 ? toComplex(REAL_ALPHA) : alphaFor(A);
      const other = mirror === "hermitian" ? { re: alpha.re, im: -alpha.im } : alpha;
      const first: Term = (x) => times(alpha, apply(A, mirrored(B, x)));
      const both: Term = (x) => plus(first(x), times(other, apply(B, mirrored(A, x))));
      return () => {
        update(alpha, left, right, sum[mirror](uplo), options);
        return () => isUpdate(gathered(sum)[mirror](uplo), C[mirror](uplo), terms === 1 ? first : both, A, B);
      };
    },
  });
}

function triangular(update: typeof blas.trmm, check: (T: Matrix, before: Matrix, after: Matrix) => number): Routine {
  return routine<WithUplo>({
    synonyms: [],
    // A triangle of a random matrix is so ill-conditioned that a solve with it overflows.
    form: "definite",
    hasNoPanels: update === blas.trmm,
    methods: UPLOS,
    flops: (m, n) => m * m * n,
    prepare({ dim: { m, n }, matrix, random, place }, { uplo = "lower", ...options }): () => Check {
      const [A, B] = [matrix(m, m), random(m, n)];
      const [left, right] = [A, B.clone()].map(place);
      return () => {
        update(alphaFor(A), left.triangular(uplo), right, options);
        return () => check(A.triangular(uplo), B, gathered(right));
      };
    },
  });
}

const anyNorm = routine<Options & { kind?: "fro" | "max" | "inf" | 1 }>({
  synonyms: ["lange", "genorm"],
  form: "general",
  hasNoPanels: true,
  methods: { ...choices("kind", "fro", "max", "inf"), one: { kind: 1 } },
  flops: (m, n) => 2 * m * n,
  skipReason: ({ target }) => (target === "gpu" ? "norms stay on the processor" : undefined),
  prepare({ matrix, place }, { kind = "fro", ...options }): () => Check {
    const A = matrix();
    const placed = place(A);
    return () => {
      const size = norm(placed, kind, options);
      return () => isNear(A, size, kind === "fro" ? frobeniusNorm(A) : largest(A, kind));
    };
  },
});

export const BLAS: Readonly<Record<string, Routine>> = {
  matmul: product,
  gemm,
  hemm: mirroredProduct(blas.hemm, "hermitian"),
  symm: mirroredProduct(blas.symm, "symmetric"),
  herk: rankUpdate("hermitian", 1, (alpha, A, _, C, options) => blas.herk(alpha.re, A, BETA, C, options)),
  syrk: rankUpdate("symmetric", 1, (alpha, A, _, C, options) => blas.syrk(alpha, A, BETA, C, options)),
  her2k: rankUpdate("hermitian", 2, (alpha, A, B, C, options) => blas.her2k(alpha, A, B, BETA, C, options)),
  syr2k: rankUpdate("symmetric", 2, (alpha, A, B, C, options) => blas.syr2k(alpha, A, B, BETA, C, options)),
  trmm: triangular(blas.trmm, (T, B, C) => equals(C, scaledProduct(T, B), estimateNorm(T) * estimateNorm(B), T.cols)),
  trsm: triangular(blas.trsm, (T, B, X) => solves(T, apply(X, probe(X)), times(alphaFor(T), apply(B, probe(X))))),
  norm: anyNorm,
};
