/** The nonsymmetric eigenproblem. The real forms keep real and imaginary parts in arrays and columns of their own. */

import type { Eigenproblem } from "../../algorithms/schur/decompose.js";
import { ConvergenceError, NonFiniteError } from "../../matrix/errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Complex } from "../../matrix/scalar.js";
import { assign } from "../../matrix/strided.js";
import { finished } from "../../planning/run.js";
import { solveEigenproblem } from "../ashlar/eig.js";
import type { LapackCall, Routine, Work } from "./call.js";

export const realGeev: Routine<"geev"> = geev(["wr", "wi"]);
export const complexGeev: Routine<"geev"> = geev(["w"]);

/** @param arrays The names of the arrays that receive the eigenvalues. */
function geev(arrays: readonly string[]): Routine<"geev"> {
  return {
    name: "geev",
    parameters: `jobvl jobvr n a lda ${arrays.join(" ")} vl ldvl vr ldvr`,
    hasInfo: true,
    prepare(call): Work {
      const [left, right] = ["jobvl", "jobvr"].map((job) => call.flag(job, ["N", "V"]) === "V");
      const n = call.integer("n");
      const A = call.input("a", n, n);
      const w = arrays.map((name) => call.vector(name, n, "output"));
      const [VL, VR] = [vectorsIn(call, "vl", n, left), vectorsIn(call, "vr", n, right)];
      return () => {
        let solution: Eigenproblem;
        try {
          solution = solveEigenproblem(call.routine, A, { balances: true, left, right }, call.options);
        } catch (thrown) {
          if (thrown instanceof NonFiniteError) return -call.position("a");
          if (!(thrown instanceof ConvergenceError)) throw thrown;
          storeValues(thrown.result, w);
          return finished(call.options, n - thrown.result.length);
        }
        storeValues(solution.values, w);
        if (VL && solution.left) storeVectors(solution.values, solution.left, VL);
        if (VR && solution.right) storeVectors(solution.values, solution.right, VR);
        return 0;
      };
    },
  };
}

function vectorsIn(call: LapackCall, name: string, n: number, isWanted: boolean): Matrix | undefined {
  if (isWanted) return call.output(name, n, n);
  call.integer(`ld${name}`, 1);
  return undefined;
}

/** Stores the eigenvalues at the end of the arrays, where LAPACK leaves the converged ones after a failure. */
function storeValues(values: readonly Complex[], [w, imaginary]: readonly Matrix[]): void {
  const first = w.rows - values.length;
  for (const [j, value] of values.entries()) {
    w.set(first + j, 0, imaginary ? value.re : value);
    imaginary?.set(first + j, 0, value.im);
  }
}

/** In a real matrix, the columns of a conjugate pair take the real and the imaginary part of the first vector. */
function storeVectors(values: readonly Complex[], V: Matrix, target: Matrix): void {
  if (target.type.isComplex) {
    assign(target, V);
    return;
  }
  for (const [j, { im }] of values.entries()) {
    const from = V.offset + (im < 0 ? (j - 1) * V.colStride + 1 : j * V.colStride);
    const to = target.offset + j * target.colStride;
    for (let i = 0; i < V.rows; i++) target.data[to + i] = V.data[from + i * V.rowStride];
  }
}
