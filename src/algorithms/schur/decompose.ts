/** The Hessenberg form, the Schur form and the eigenvectors of a square matrix in memory. */

import { ConvergenceError, NonFiniteError } from "../../matrix/errors.js";
import type { Complex, ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { complexList } from "../../tile/schur/steps.js";
import { fillIdentity } from "../blas/elementwise.js";
import { maxNorm } from "../blas/norms.js";
import { type Balance, type Balancing, balance, multiplyBy, undoPermutation } from "./balance.js";
import { reduceToHessenberg } from "./hessenberg.js";
import { iterateToSchurForm } from "./iteration.js";
import { type Range, Report, span, submit } from "./spans.js";
import { areAccurate, type Eigenvectors, writeVectors } from "./vectors.js";

/** Writes H and Q, where A = Q·H·Qᴴ. */
export function hessenbergForm(flow: TaskFlow, A: Tiles, H: Tiles, Q: Tiles): void {
  unscale(flow, H, reduce(flow, A, H, Q, "none").factor, "The Hessenberg form");
}

/** Writes T and Z, where A = Z·T·Zᴴ. */
export function schurForm(flow: TaskFlow, A: Tiles, T: Tiles, Z: Tiles, permutes: boolean): void {
  unscale(flow, T, triangularize(flow, A, T, Z, permutes ? "permute" : "none").factor, "The Schur form");
}

/** Returns the eigenvalues, and writes the eigenvectors that there is a place for. */
export function eigensystem(flow: TaskFlow, A: Tiles, balancing: Balancing, vectors: Eigenvectors): Complex[] {
  const { type, height: n } = A;
  const T = flow.temporary(type, n, n);
  if (!vectors.right && !vectors.left) {
    const { factor } = triangularize(flow, A, T, undefined, balancing);
    return unscaled(eigenvaluesOf(flow, T, [0, n]), factor, type);
  }
  const Z = flow.temporary(type, n, n);
  const solve = ({ factor, scales }: Balance): Complex[] => {
    const values = eigenvaluesOf(flow, T, [0, n]);
    writeVectors(flow, "writeEigenvectors", { T, Z, scales, values }, vectors);
    flow.endStage("eigenvectors");
    return unscaled(values, factor, type);
  };
  const balanced = triangularize(flow, A, T, Z, balancing);
  const values = solve(balanced);
  if (balanced.scales.every((scale) => scale === 1) || areAccurate(flow, A, values, vectors)) return values;

  // Errors that were small beside the scaled matrix are large beside A. The values have still gained from the scaling,
  // so they get new vectors from a Schur form without it, and are given up only if those fail too.
  const plain = triangularize(flow, A, T, Z, "permute");
  const shifts = values.map(({ re, im }) => ({
    re: re * plain.factor,
    im: im * plain.factor || Math.sign(im) * type.tiny,
  }));
  writeVectors(flow, "iterateInversely", { T, Z, scales: plain.scales, values: shifts }, vectors);
  return areAccurate(flow, A, values, vectors) ? values : solve(plain);
}

function reduce(flow: TaskFlow, A: Tiles, H: Tiles, Q: Tiles | undefined, balancing: Balancing): Balance {
  const balanced = balance(flow, A, H, balancing);
  flow.endStage("checks and balancing");
  if (Q) fillIdentity(flow, Q);
  reduceToHessenberg(flow, H, Q, balanced.block);
  if (Q) undoPermutation(flow, balanced, Q);
  flow.endStage("Hessenberg reduction");
  return balanced;
}

function triangularize(flow: TaskFlow, A: Tiles, T: Tiles, Z: Tiles | undefined, balancing: Balancing): Balance {
  const balanced = reduce(flow, A, T, Z, balancing);
  const missing = iterateToSchurForm(flow, T, Z);
  flow.endStage("QR iteration");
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
