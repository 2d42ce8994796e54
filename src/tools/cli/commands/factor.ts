/** `ashlar factor lu|cholesky|ldl|qr A [-o F.npz]`: factors A, and checks the factors. */

import { Argument, type Command } from "commander";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { cholesky, ldl, lu, type Options, qr } from "../../../packages/ashlar/index.js";
import { aasenJob, choleskyJob, luJob, qrJob } from "../../../planning/jobs.js";
import { chooseQr } from "../../../planning/methods/qr.js";

import { ASSUMED, LU, QR_TITLES } from "../analysis/methods.js";
import { factorError, inverseOf, orthogonalityError, permutation } from "../analysis/probes.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure, type Work } from "../computing/measure.js";
import { type Arrays, asIndices, asMatrix, checkArchive, checkPrintable, deliverArrays } from "../output/arrays.js";
import { openLeft, openSquare } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { advising } from "../text/advice.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";

interface Factored {
  readonly arrays: Arrays;
  errors(): Fact[];
}

interface Kind {
  readonly needsSquare: boolean;
  method(A: AnyMatrix): { name: string; title: string };
  work(A: AnyMatrix): Work;
  /** The timed call, which forms every factor. */
  factor(A: AnyMatrix, options: Options): Factored;
}

const KINDS: Record<string, Kind> = {
  lu: {
    needsSquare: false,
    method: () => LU,
    work: luJob,
    factor(A, options): Factored {
      const { L, U, permutation: order } = lu(A, options);
      return {
        arrays: { L: asMatrix(L), U: asMatrix(U), permutation: asIndices(order) },
        errors: () => [factorError(A, [permutation(inverseOf(order)), L, U], "PᵀLU")],
      };
    },
  },
  cholesky: {
    needsSquare: true,
    method: () => ASSUMED["positive-definite"],
    work: choleskyJob,
    factor(A, options): Factored {
      const { L } = cholesky(A, options);
      return { arrays: { L: asMatrix(L) }, errors: () => [factorError(A, [L, L.H], "LLᴴ")] };
    },
  },
  ldl: {
    needsSquare: true,
    method: () => ASSUMED.hermitian,
    work: aasenJob,
    factor(A, options): Factored {
      const { L, T, permutation: order } = ldl(A, options);
      return {
        arrays: { L: asMatrix(L), T: asMatrix(T), permutation: asIndices(order) },
        errors: () => [factorError(A, [permutation(inverseOf(order)), L, T, L.H, permutation(order)], "PᵀLTLᴴP")],
      };
    },
  },
  qr: {
    needsSquare: false,
    method: (A) => ({ name: chooseQr(A), title: QR_TITLES[chooseQr(A)] }),
    // Forming Q costs about as much as factoring.
    work: (A) => ({ type: A.type, products: 2 * qrJob(A.type, A.rows, A.cols, "householder").products }),
    factor(A, options): Factored {
      const { Q, R } = qr(A, options);
      return {
        arrays: { Q: asMatrix(Q), R: asMatrix(R) },
        errors: () => [factorError(A, [Q, R], "QR"), orthogonalityError("Q", Q)],
      };
    },
  },
};

const ADVICE = { "not-hermitian": "Use ashlar factor lu.", "not-positive-definite": "Use ashlar factor ldl." };

export function addFactor(program: Command, group: ProcessGroup): void {
  const command = program
    .command("factor")
    .description("factor A as P·A = L·U, A = L·Lᴴ, P·A·Pᵀ = L·T·Lᴴ or A = Q·R")
    .addArgument(new Argument("<kind>", "the factorization").choices(Object.keys(KINDS)))
    .argument("<A>", "a matrix, which must be Hermitian for cholesky and ldl");
  addComputation(command, group, "the factors", runFactor);
}

function runFactor(placement: Placement, flags: ComputationFlags, word: string, fileA: string): void {
  const { needsSquare, method, work, factor } = KINDS[word];
  checkArchive(flags);
  const A = needsSquare
    ? openSquare(placement, word, fileA, flags, "For another shape, use lu or qr.")
    : openLeft(placement, fileA, flags);
  checkPrintable(placement, A, flags);
  const { name, title } = method(A);
  const { result, facts } = measure(placement, title, work(A), (options) => advising(ADVICE, () => factor(A, options)));
  const report = [matrixFact("A", A, fileA), fact("method", name, title), ...facts, ...result.errors()];
  deliverArrays(placement, result.arrays, report, flags);
}
