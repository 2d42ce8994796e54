/** The Hessenberg form, the Schur form and the eigenvectors of a square matrix in memory. */

import { ConvergenceError, NonFiniteError } from "../../matrix/errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Complex, ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Range } from "../../tasks/span.js";
import { span } from "../../tasks/span.js";
import type { Tiles } from "../../tasks/tiles.js";
import { fillIdentity } from "../blas/elementwise.js";
import { maxNorm } from "../blas/norms.js";
import { type Balance, type Balancing, balance, multiplyBy, undoPermutation } from "./balance.js";
import { reduceToHessenberg } from "./hessenberg.js";
import { iterateToSchurForm } from "./iteration.js";
import { Report } from "./report.js";
import { areAccurate, type Eigenvectors, writeVectors } from "./vectors.js";

/** A = Q·H·Qᴴ. */
export function hessenbergFormOf(flow: TaskFlow, A: Matrix): { H: Operand; Q: Operand } {
  const [H, Q] = [0, 1].map(() => flow.output(A.type, A.rows, A.cols, "column"));
  unscale(flow, H, reduce(flow, flow.input(A), H, Q, "none").factor, "The Hessenberg form");
  return { H: flow.keep(H), Q: flow.keep(Q) };
}

/** A = Z·T·Zᴴ. */
export function schurFormOf(flow: TaskFlow, A: Matrix, permutes: boolean): { T: Operand; Z: Operand } {
  const [T, Z] = [0, 1].map(() => flow.output(A.type, A.rows, A.cols, "column"));
  unscale(flow, T, triangularize(flow, flow.input(A), T, Z, permutes ? "permute" : "none").factor, "The Schur form");
  return { T: flow.keep(T), Z: flow.keep(Z) };
}

export interface EigenRequest {
  readonly balances: boolean;
  /** Which eigenvectors are wanted. */
  readonly right: boolean;
  readonly left: boolean;
}

export interface Eigenproblem {
  readonly values: Complex[];
  readonly right?: Matrix;
  readonly left?: Matrix;
}

export function eigensystemOf(flow: TaskFlow, A: Matrix, wanted: EigenRequest): Eigenproblem {
  const [right, left] = [wanted.right, wanted.left].map((isWanted) =>
    isWanted ? flow.result(A.type.complex, A.rows, A.cols) : undefined,
  );
  const values = eigensystem(flow, flow.input(A), wanted.balances ? "permute and scale" : "none", { right, left });
  return { values, right: right && flow.fetch(right), left: left && flow.fetch(left) };
}

/** Returns the eigenvalues, and writes the eigenvectors of each side for which `vectors` has a matrix. */
function eigensystem(flow: TaskFlow, A: Tiles, balancing: Balancing, vectors: Eigenvectors): Complex[] {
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

  // The residuals were small relative to the balanced matrix, but are large relative to A. The eigenvalues have still
  // gained from the scaling, so their vectors are recomputed from an unscaled Schur form. Only if those fail too are
  // the eigenvalues replaced as well.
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
  flow.submit(schur.readEigenvalues, { T: span(T, rows, rows), report: report.span });
  return report.readComplex();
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
