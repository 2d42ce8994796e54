/** The driver of `cholesky`, which checks the matrix, factors it, and returns the factor. */

import { hermitianLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { copy } from "../blas/elementwise.js";
import { infinityNorm } from "../blas/norms.js";
import { diagonalScaling } from "../solving/equilibrate.js";
import { requireMirrored, requirePositivePivots } from "../solving/inspect.js";
import type { KeptFactors } from "../solving/kept.js";
import { keepFactors, reusable } from "../solving/kept.js";
import { byCholesky } from "../systems/linear-system.js";
import { factorCholesky } from "./factor.js";

export function choleskyOf(flow: TaskFlow, A: Operand, mayOverwrite: boolean | undefined): KeptFactors {
  const input = flow.input(A);
  const hermitian = requireMirrored(flow, input, "hermitian", diagonalScaling).A;
  const norm = infinityNorm(flow, hermitian);
  const W =
    reusable(A, input, A.type, mayOverwrite) ??
    flow.output(A.type, A.rows, A.cols, byCholesky.order, byCholesky.bandFor(flow, input));
  if (W !== input) copy(flow, hermitian, W.as(hermitianLower));
  factorCholesky(flow, W);
  const { factors, diagonal } = keepFactors(flow, W);
  requirePositivePivots(diagonal);
  return { factors, diagonal, norm };
}
