/** The Hessenberg form, the Schur form and the eigenvectors of a square matrix in memory. */

import { ConvergenceError, NonFiniteError } from "../../matrix/errors.js";
import { type Complex, conjugate, type ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../runtime/flow.js";
import type { Tiles } from "../../runtime/tiles.js";
import { complexList } from "../../tile/schur/steps.js";
import { fillIdentity, reverse } from "../elementwise.js";
import { maxNorm, vectorInput } from "../norms.js";
import { type Balance, type Balancing, balance, multiplyBy, undoPermutation } from "./balance.js";
import { reduceToHessenberg } from "./hessenberg.js";
import { iterateToSchurForm } from "./iteration.js";
import { hasSmallResidual } from "./residual.js";
import { cutAtTiles, type Range, Report, span, submit } from "./spans.js";

/** Writes H and Q, where A = Q·H·Qᴴ. */
export function hessenbergForm(flow: TaskFlow, A: Tiles, H: Tiles, Q: Tiles): void {
  unscale(flow, H, reduce(flow, A, H, Q, "none").factor, "The Hessenberg form");
}

/** Writes T and Z, where A = Z·T·Zᴴ. */
export function schurForm(flow: TaskFlow, A: Tiles, T: Tiles, Z: Tiles, permutes: boolean): void {
  unscale(flow, T, triangularize(flow, A, T, Z, permutes ? "permute" : "none").factor, "The Schur form");
}

/** Complex matrices for the columns v with A·v = λ·v, and for the columns u with uᴴ·A = λ·uᴴ. */
export interface Eigenvectors {
  readonly right?: Tiles;
  readonly left?: Tiles;
}

/** Returns the eigenvalues, and writes the eigenvectors that there is a place for. */
export function eigensystem(flow: TaskFlow, A: Tiles, balancing: Balancing, vectors: Eigenvectors): Complex[] {
  const { type, height: n } = A;
  const { right, left } = vectors;
  const T = flow.temporary(type, n, n);
  const Z = right || left ? flow.temporary(type, n, n) : undefined;
  const { factor, scales } = triangularize(flow, A, T, Z, balancing);
  const values = unscaled(eigenvaluesOf(flow, T, [0, n]), factor, type);
  if (Z && right) writeRightVectors(flow, T, Z, scales, right);
  if (Z && left) writeLeftVectors(flow, T, Z, scales, left);

  // Errors that are small beside the scaled matrix can be large beside A, and only the residual tells.
  const isAccurate =
    scales.every((scale) => scale === 1) ||
    ((!right || hasSmallResidual(flow, A, values, right)) &&
      (!left || hasSmallResidual(flow, A.H, values.map(conjugate), left)));
  return isAccurate ? values : eigensystem(flow, A, "permute", vectors);
}

function reduce(flow: TaskFlow, A: Tiles, H: Tiles, Q: Tiles | undefined, balancing: Balancing): Balance {
  const balanced = balance(flow, A, H, balancing);
  if (Q) fillIdentity(flow, Q);
  reduceToHessenberg(flow, H, Q, balanced.block);
  if (Q) undoPermutation(flow, balanced, Q);
  return balanced;
}

function triangularize(flow: TaskFlow, A: Tiles, T: Tiles, Z: Tiles | undefined, balancing: Balancing): Balance {
  const balanced = reduce(flow, A, T, Z, balancing);
  const missing = iterateToSchurForm(flow, T, Z);
  if (missing === 0) return balanced;
  throw new ConvergenceError(
    `The QR iteration reached its limit with ${missing} of ${A.height} eigenvalues still missing. The error's result ` +
      `has the others. Try balance: ${balancing === "none"}.`,
    unscaled(eigenvaluesOf(flow, T, [missing, A.height]), balanced.factor, A.type),
  );
}

function eigenvaluesOf(flow: TaskFlow, T: Tiles, rows: Range): Complex[] {
  if (rows[0] === rows[1]) return [];
  const report = new Report(flow, T.height);
  submit(flow, "readEigenvalues", [span(T, rows, rows)], [report.span]);
  return complexList(report.read());
}

/** One task for each column of tiles, the longest first. */
function writeRightVectors(flow: TaskFlow, T: Tiles, Z: Tiles, scales: Float64Array, V: Tiles): void {
  const n = T.height;
  if (n === 0) return;
  const values = eigenvaluesOf(flow, T, [0, n]);
  const weights = span(vectorInput(flow, scales));
  const pastPair = (k: number): number => (!T.type.isComplex && k < n && values[k].im < 0 ? k + 1 : k);
  const pieces = cutAtTiles(V, [0, n]).reverse();
  // A pair on the edge takes a task into the next tiles. Every other one goes first, so that no chain of waits forms.
  for (const piece of [0, 1].flatMap((parity) => pieces.filter((_, p) => p % 2 === parity))) {
    const [first, end] = piece.map(pastPair);
    if (first === end) continue;
    const reads = [span(T, [0, end], [0, end]), span(Z, [0, n], [0, end]), weights];
    submit(flow, "writeEigenvectors", reads, [span(V, [0, n], [first, end])], [], (end - first) * end * (n + end / 2));
  }
}

/** They are the right eigenvectors of Aᴴ, whose Schur form is Tᴴ with its rows and columns in reverse order. */
function writeLeftVectors(flow: TaskFlow, T: Tiles, Z: Tiles, scales: Float64Array, U: Tiles): void {
  const [adjoint, basis, V] = [T, Z, U].map(({ type, height, width }) => flow.temporary(type, height, width));
  reverse(flow, T.H, adjoint);
  reverse(flow, Z, basis);
  writeRightVectors(flow, adjoint, basis, scales.map((scale) => 1 / scale).reverse(), V);
  reverse(flow, V, U);
}

function unscaled(values: readonly Complex[], factor: number, type: ScalarType): Complex[] {
  const restore = (part: number): number => (type.precision === 4 ? Math.fround(part / factor) : part / factor) + 0;
  return values.map(({ re, im }) => ({ re: restore(re), im: restore(im) }));
}

function unscale(flow: TaskFlow, form: Tiles, factor: number, name: string): void {
  multiplyBy(flow, 1 / factor, form);
  if (factor < 1 && !Number.isFinite(maxNorm(flow, form))) throw overflowError(name, form.type);
}

export function overflowError(what: string, type: ScalarType): NonFiniteError {
  return new NonFiniteError(`${what} of A overflows ${type.name}. Scale A down.`);
}
