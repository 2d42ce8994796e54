/** A test of eigenvectors against the matrix that they are for, in order n² steps. */

import { Matrix } from "../../matrix/matrix.js";
import { type Complex, MINUS_ONE, ONE, times, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../runtime/flow.js";
import type { Tiles } from "../../runtime/tiles.js";
import { inType } from "../elementwise.js";
import { multiply } from "../multiply.js";
import { infinityNorm } from "../norms.js";

/** ‖(A·V − V·Λ)·x‖ may be this many times n·ε·‖A‖. Without any scaling it is about 1. */
const ALLOWANCE = 8;

/** The entries of x have the modulus 1 and scattered phases, so that the columns' residuals do not cancel. */
export function hasSmallResidual(flow: TaskFlow, A: Tiles, values: readonly Complex[], V: Tiles): boolean {
  const { type, height: n } = V;
  const combination = (weight: (j: number) => Complex): Tiles => {
    const entry = (j: number): Complex => times(weight(j), { re: Math.cos(j * j), im: Math.sin(j * j) });
    const y = flow.temporary(type, n, 1);
    multiply(flow, ONE, V, flow.input(Matrix.generate(n, 1, entry, { dtype: type.name })), ZERO, y);
    return y;
  };
  const residual = combination((j) => values[j]);
  const sum = combination(() => ONE);
  multiply(flow, ONE, inType(flow, A, type), sum, MINUS_ONE, residual);
  return infinityNorm(flow, residual.T) / infinityNorm(flow, A.T) <= ALLOWANCE * n * type.epsilon;
}
