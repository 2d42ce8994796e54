/**
 * LU, Cholesky, Aasen's method and QR. The checks read each triangular factor through a triangular view, so entries in
 * the wrong triangle cannot make it pass.
 */

import { cholesky, type LuOptions, ldl, lu, type QrOptions, qr } from "../../../packages/ashlar/index.js";
import { FLOPS } from "../flops.js";
import { apply, applyAdjoint, column } from "../products.js";
import { areFactors, type Check, isCholesky, isLu, isOrthonormal, solves } from "../residuals.js";
import { choices, gathered, type Routine, routine } from "../routine.js";
import { permuted, unpermuted } from "../vectors.js";

export const PIVOTINGS: Readonly<Record<string, LuOptions>> = {
  ...choices("pivoting", "partial", "tournament", "none", "butterfly"),
  threshold: { pivoting: "partial", threshold: 0.5 },
};

export const QR_METHODS = choices("method", "householder", "tree", "cholqr", "cholqr-dd");

export const FACTORIZATIONS: Readonly<Record<string, Routine>> = {
  lu: routine<LuOptions>({
    synonyms: ["getrf"],
    form: "general",
    methods: PIVOTINGS,
    flops: FLOPS.lu,
    skipReason: ({ dim }, { pivoting }) =>
      pivoting === "butterfly" && dim.m !== dim.n ? "butterfly needs a square matrix" : undefined,
    prepare({ matrix, random, place }, options): () => Check {
      const A = matrix();
      const [placed, b] = [place(A), random(A.rows, 1)];
      return () => {
        const factors = lu(placed, options);
        // Reading L and U of a butterfly factorization would factor A again, with partial pivoting, so a solve is
        // checked instead.
        if (options.pivoting === "butterfly") return () => solves(A, column(factors.solve(b)), column(b));
        return () => {
          const [L, U] = [gathered(factors.L).triangular("lower"), gathered(factors.U).triangular("upper")];
          return isLu(A, L, U, factors.permutation);
        };
      };
    },
  }),
  cholesky: routine({
    synonyms: ["potrf", "chol"],
    form: "definite",
    isSquare: true,
    flops: FLOPS.cholesky,
    prepare({ matrix, place }, options): () => Check {
      const A = matrix();
      const placed = place(A);
      return () => {
        const factors = cholesky(placed, options);
        return () => isCholesky(A, gathered(factors.L).triangular("lower"));
      };
    },
  }),
  ldl: routine({
    synonyms: ["hetrf", "sytrf"],
    form: "hermitian",
    isSquare: true,
    flops: FLOPS.cholesky,
    prepare({ matrix, place }, options): () => Check {
      const A = matrix();
      const placed = place(A);
      return () => {
        const factors = ldl(placed, options);
        return () => {
          const [L, T, order] = [gathered(factors.L).triangular("lower"), gathered(factors.T), factors.permutation];
          return areFactors(A, (x) => unpermuted(order, apply(L, apply(T, applyAdjoint(L, permuted(order, x))))));
        };
      };
    },
  }),
  qr: routine<QrOptions>({
    synonyms: ["geqrf"],
    form: "general",
    methods: { ...QR_METHODS, pivoted: { method: "householder", pivoting: true } },
    flops: FLOPS.qr,
    skipReason({ dim, grid }, { method, pivoting }): string | undefined {
      if (pivoting && grid) return "pivoted QR does not run on ranks";
      return method?.startsWith("cholqr") && dim.m < dim.n ? `${method} needs a tall or square matrix` : undefined;
    },
    prepare({ matrix, place }, options): () => Check {
      const A = matrix();
      const placed = place(A);
      return () => {
        const factors = qr(placed, options);
        const formed = [factors.Q, factors.R];
        return () => {
          const [Q, R] = formed.map(gathered);
          const product = areFactors(A, (x) =>
            apply(Q, apply(R.triangular("upper"), permuted(factors.permutation, x))),
          );
          return Math.max(product, isOrthonormal(Q));
        };
      };
    },
  }),
};
