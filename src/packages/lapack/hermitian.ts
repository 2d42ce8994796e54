/** Hermitian eigenproblems. The drivers with and without a final d are the same. */

import type { Matrix } from "../../matrix/matrix.js";
import { assign } from "../../matrix/strided.js";
import type { Uplo } from "../../matrix/structure.js";
import { finished } from "../../planning/run.js";
import { type EighOptions, eigh, eigvalsh } from "../ashlar/eigh.js";
import type { LapackCall, Routine, Work } from "./call.js";
import { asLower, factor } from "./cholesky.js";
import { infoOf, storeValues } from "./outcome.js";

interface Problem {
  readonly hasVectors: boolean;
  readonly uplo: Uplo;
  readonly A: Matrix;
}

function readProblem(call: LapackCall): Problem {
  const [hasVectors, uplo, n] = [call.flag("jobz", ["N", "V"]) === "V", call.uplo(), call.integer("n")];
  return { hasVectors, uplo, A: call.output("a", n, n) };
}

function solve(call: LapackCall, { hasVectors, uplo, A }: Problem, w: Matrix, pencil?: EighOptions<Matrix>): number {
  const n = A.rows;
  const options = { ...call.options, ...pencil };
  // A B on the very edge of definiteness may pass `sygv`'s own factorization and still fail the one in `eigh`.
  const infos = { "non-finite": n, "no-convergence": n, "not-positive-definite": 2 * n };
  return infoOf(call, infos, hasVectors ? [w, A] : [w], () => {
    if (!hasVectors) return storeValues(w, eigvalsh(A.hermitian(uplo), options));
    const { values, vectors } = eigh(A.hermitian(uplo), options);
    storeValues(w, values);
    assign(A, vectors);
  });
}

export const syev: Routine<"syev"> = {
  name: "syev",
  parameters: "jobz uplo n a lda w",
  hasInfo: true,
  prepare(call): Work {
    const problem = readProblem(call);
    const w = call.realVector("w", problem.A.rows);
    return () => solve(call, problem, w);
  },
};

export const sygv: Routine<"sygv"> = {
  name: "sygv",
  parameters: "itype jobz uplo n a lda b ldb w",
  hasInfo: true,
  prepare(call): Work {
    const type = call.integer("itype", 1, 3) as 1 | 2 | 3;
    const problem = readProblem(call);
    const [uplo, n] = [problem.uplo, problem.A.rows];
    const [B, w] = [call.output("b", n, n), call.realVector("w", n)];
    const unreported = { routine: call.routine, options: { ...call.options, onProgress: undefined } };
    return () => {
      const b = B.hermitian(uplo).clone().hermitian(uplo);
      const minor = factor(unreported, asLower(uplo, B));
      return minor > 0 ? finished(call.options, n + minor) : solve(call, problem, w, { b, type });
    };
  },
};

export const heev: Routine<"heev"> = { ...syev, name: "heev" };
export const syevd: Routine<"syevd"> = { ...syev, name: "syevd" };
export const heevd: Routine<"heevd"> = { ...syev, name: "heevd" };
export const hegv: Routine<"hegv"> = { ...sygv, name: "hegv" };
