/** Positive definite systems. An upper triangle is the lower one of the adjoint. */

import { fetchDiagonal, realParts } from "../../algorithms/blas/elementwise.js";
import { factorCholesky } from "../../algorithms/cholesky/factor.js";
import { choleskyFactors, invertFromCholesky } from "../../algorithms/cholesky/solve.js";
import type { Uplo } from "../../matrix/structure.js";
import { choleskyJob, substitutionJob } from "../../planning/jobs.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";

import type { Call, Routine, Work } from "./call.js";
import { factorAndSolve, firstZeroPivot, overwrite, type Step } from "./steps.js";

export function asLower(uplo: Uplo, A: AnyMatrix): AnyMatrix {
  return uplo === "lower" ? A : A.H;
}

export function factor(step: Step, A: AnyMatrix): number {
  return overwrite(step, [A], choleskyJob(A), (flow, tiles) => {
    factorCholesky(flow, tiles);
    return realParts(fetchDiagonal(flow, tiles)).findIndex((pivot) => !(pivot > 0)) + 1;
  });
}

function solve(step: Step, L: AnyMatrix, B: AnyMatrix): number {
  return overwrite(step, [B, L], substitutionJob(L, L.type, B.cols), (flow, X, tiles) => {
    choleskyFactors(flow, tiles).solve(X);
    return 0;
  });
}

export const potrf: Routine<"potrf", Call> = {
  name: "potrf",
  parameters: "uplo n a lda",
  hasInfo: true,
  prepare(call): Work {
    const [uplo, n] = [call.uplo(), call.integer("n")];
    const A = asLower(uplo, call.output("a", n, n));
    return () => factor(call, A);
  },
};

export const posv: Routine<"posv", Call> = {
  name: "posv",
  parameters: "uplo n nrhs a lda b ldb",
  hasInfo: true,
  prepare(call): Work {
    const [uplo, n, nrhs] = [call.uplo(), call.integer("n"), call.integer("nrhs")];
    const [A, B] = [asLower(uplo, call.output("a", n, n)), call.output("b", n, nrhs)];
    return () =>
      factorAndSolve(
        call,
        B,
        (step) => factor(step, A),
        (step) => solve(step, A, B),
      );
  },
};

export const potrs: Routine<"potrs"> = {
  name: "potrs",
  parameters: "uplo n nrhs a lda b ldb",
  hasInfo: true,
  prepare(call): Work {
    const [uplo, n, nrhs] = [call.uplo(), call.integer("n"), call.integer("nrhs")];
    const [L, B] = [asLower(uplo, call.input("a", n, n)), call.output("b", n, nrhs)];
    return () => solve(call, L, B);
  },
};

export const potri: Routine<"potri"> = {
  name: "potri",
  parameters: "uplo n a lda",
  hasInfo: true,
  prepare(call): Work {
    const [uplo, n] = [call.uplo(), call.integer("n")];
    const L = asLower(uplo, call.output("a", n, n));
    return () =>
      overwrite(call, [L], { ...choleskyJob(L), products: n ** 3 / 3 }, (flow, tiles) => {
        const info = firstZeroPivot(flow, tiles);
        if (info === 0) invertFromCholesky(flow, tiles);
        return info;
      });
  },
};
