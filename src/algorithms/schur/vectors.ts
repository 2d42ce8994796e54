/** Left and right eigenvectors from a Schur form, and a test of them against the matrix that they are for. */

import { Matrix } from "../../matrix/matrix.js";
import { type Complex, conjugate, MINUS_ONE, ONE, times, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { schur } from "../../tasks/operations/schur.js";
import { cutAtTiles, span } from "../../tasks/span.js";
import type { Tiles } from "../../tasks/tiles.js";
import { inType, reverse } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { infinityNorm, vectorInput } from "../blas/norms.js";

/** ‖(A·V − V·Λ)·x‖ may be this many times n·ε·‖A‖. Without any scaling it is about 1. */
const ALLOWANCE = 8;

/** Complex matrices for the columns v with A·v = λ·v, and for the columns u with uᴴ·A = λ·uᴴ. */
export interface Eigenvectors {
  readonly right?: Tiles;
  readonly left?: Tiles;
}

/** A = D·Z·T·Zᴴ·D⁻¹, where D = diag(scales), and the eigenvalues that need vectors. */
interface Decomposition {
  readonly T: Tiles;
  readonly Z: Tiles;
  readonly scales: Float64Array;
  readonly values: readonly Complex[];
}

/** Back substitution serves the values on T's diagonal, and inverse iteration any others. */
type Method = "writeEigenvectors" | "iterateInversely";

export function writeVectors(flow: TaskFlow, method: Method, form: Decomposition, { right, left }: Eigenvectors): void {
  if (right) writeRight(flow, method, form, right);
  if (!left) return;
  // The left eigenvectors are the right ones of Aᴴ, whose Schur form is Tᴴ with its rows and columns in reverse order.
  const [T, Z, V] = [form.T, form.Z, left].map(({ type, height, width }) => flow.temporary(type, height, width));
  reverse(flow, form.T.H, T);
  reverse(flow, form.Z, Z);
  const scales = form.scales.map((scale) => 1 / scale).reverse();
  writeRight(flow, method, { T, Z, scales, values: form.values.map(conjugate).reverse() }, V);
  reverse(flow, V, left);
}

export function areAccurate(
  flow: TaskFlow,
  A: Tiles,
  values: readonly Complex[],
  { right, left }: Eigenvectors,
): boolean {
  if (right && !hasSmallResidual(flow, A, values, right)) return false;
  return !left || hasSmallResidual(flow, A.H, values.map(conjugate), left);
}

/** Writes the right eigenvectors, with one task for each column of tiles and the longest tasks first. */
function writeRight(flow: TaskFlow, method: Method, { T, Z, scales, values }: Decomposition, V: Tiles): void {
  const n = T.height;
  const weights = span(vectorInput(flow, scales));
  const pastPair = (k: number): number => (!T.type.isComplex && k < n && values[k].im < 0 ? k + 1 : k);
  const pieces = cutAtTiles(V, [0, n]).reverse();
  // A conjugate pair on a tile's edge makes a task write the next tiles too, so it depends on its neighbour. Alternate
  // tasks are submitted first, so that these dependencies do not form a chain.
  for (const piece of [0, 1].flatMap((parity) => pieces.filter((_, p) => p % 2 === parity))) {
    const [first, end] = piece.map(pastPair);
    if (first === end) continue;
    const order = method === "writeEigenvectors" ? end : n;
    const given = {
      T: span(T, [0, order], [0, order]),
      Z: span(Z, [0, n], [0, order]),
      scales: weights,
      values: values.slice(first, end),
      V: span(V, [0, n], [first, end]),
    };
    if (method === "writeEigenvectors") flow.submit(schur.writeEigenvectors, given);
    else flow.submit(schur.iterateInversely, { ...given, seed: first });
  }
}

/**
 * Tests A·V = V·Λ on one vector x, in O(n²) operations. The entries of x have scattered phases, so that the columns'
 * residuals do not cancel.
 */
function hasSmallResidual(flow: TaskFlow, A: Tiles, values: readonly Complex[], V: Tiles): boolean {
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
