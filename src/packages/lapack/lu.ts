/** General systems, by LU with partial pivoting. */

import { factorLu } from "../../algorithms/lu/factor.js";
import { partialPivoting } from "../../algorithms/lu/panels.js";
import { luFactors } from "../../algorithms/lu/solve.js";
import { adjointOf, estimateReciprocalCondition } from "../../algorithms/solving/condition.js";
import { inverseOf } from "../../algorithms/solving/factors.js";
import { Matrix } from "../../matrix/matrix.js";
import { float64, type Storage } from "../../matrix/scalar.js";
import { CONDITION_SOLVES, luJob, substitutionJob } from "../../planning/jobs.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";

import type { Call, PivotWriter, Routine, Work } from "./call.js";
import { TRANSPOSES } from "./level3.js";
import { factorAndSolve, firstZeroPivot, overwrite, type Step } from "./steps.js";

function factor(step: Step, A: AnyMatrix, writePivots: PivotWriter): number {
  return overwrite(step, [A], luJob(A), (flow, tiles) => {
    const pivots = flow.result(float64, Math.min(A.rows, A.cols), 1);
    factorLu(flow, tiles, pivots, partialPivoting);
    writePivots(flow.fetchVector(pivots));
    return firstZeroPivot(flow, tiles);
  });
}

function solve(step: Step, A: AnyMatrix, pivots: Matrix, B: AnyMatrix, how: "solve" | "solveAdjoint"): number {
  return overwrite(step, [B, A], substitutionJob(A, A.type, B.cols), (flow, X, tiles) => {
    luFactors(flow, tiles, flow.input(pivots))[how](X);
    return 0;
  });
}

export const getrf: Routine<"getrf", Call> = {
  name: "getrf",
  parameters: "m n a lda ipiv",
  hasInfo: true,
  prepare(call): Work {
    const A = call.output("a", call.integer("m"), call.integer("n"));
    const writePivots = call.pivotWriter(Math.min(A.rows, A.cols), A.rows);
    return () => factor(call, A, writePivots);
  },
};

export const gesv: Routine<"gesv", Call> = {
  name: "gesv",
  parameters: "n nrhs a lda ipiv b ldb",
  hasInfo: true,
  prepare(call): Work {
    const [n, nrhs] = [call.integer("n"), call.integer("nrhs")];
    const [A, B, writePivots] = [call.output("a", n, n), call.output("b", n, nrhs), call.pivotWriter(n, n)];
    const pivots = new Float64Array(n);
    const keepPivots = (rows: Storage): void => {
      pivots.set(rows);
      writePivots(rows);
    };
    return () =>
      factorAndSolve(
        call,
        B,
        (step) => factor(step, A, keepPivots),
        (step) => solve(step, A, Matrix.fromArray(pivots, n, 1), B, "solve"),
      );
  },
};

export const getrs: Routine<"getrs"> = {
  name: "getrs",
  parameters: "trans n nrhs a lda ipiv b ldb",
  hasInfo: true,
  prepare(call): Work {
    const [trans, n, nrhs] = [call.flag("trans", TRANSPOSES), call.integer("n"), call.integer("nrhs")];
    const [A, B] = [call.input("a", n, n), call.output("b", n, nrhs)];
    const pivots = call.pivots(n);
    // The transpose is the adjoint of the conjugate.
    return () => solve(call, trans === "T" ? A.H.T : A, pivots, B, trans === "N" ? "solve" : "solveAdjoint");
  },
};

export const getri: Routine<"getri"> = {
  name: "getri",
  parameters: "n a lda ipiv",
  hasInfo: true,
  prepare(call): Work {
    const n = call.integer("n");
    const [A, pivots] = [call.output("a", n, n), call.pivots(n)];
    return () =>
      overwrite(call, [A], { ...luJob(A), products: (2 * n ** 3) / 3 }, (flow, tiles) => {
        const info = firstZeroPivot(flow, tiles);
        if (info === 0) inverseOf(flow, luFactors(flow, tiles, flow.input(pivots)));
        return info;
      });
  },
};

export const gecon: Routine<"gecon"> = {
  name: "gecon",
  parameters: "norm n a lda anorm rcond",
  hasInfo: true,
  prepare(call): Work {
    const [isByRows, n] = [call.flag("norm", ["1", "O", "I"]) === "I", call.integer("n")];
    const [A, norm] = [call.input("a", n, n), call.value("anorm") as number];
    if (!(Number.isFinite(norm) && norm >= 0)) throw call.illegal("anorm", "a finite norm");
    const rcond = call.cell("rcond");
    return () => {
      rcond[0] = run(
        planCall(call.routine, [A], substitutionJob(A, A.type, CONDITION_SOLVES), call.options),
        (flow) => {
          // Row exchanges change neither norm of the inverse, so an empty list of pivots will do.
          const factors = luFactors(flow, flow.input(A), flow.temporary(float64, 0, 1));
          return estimateReciprocalCondition(flow, isByRows ? adjointOf(factors) : factors, norm);
        },
      );
      return 0;
    };
  },
};
