/** The `Job` of each kind of call, which is the estimate of its work that its plan starts from. */

import type { QrMethod } from "../algorithms/qr/methods.js";
import { DOMAIN_TILES } from "../algorithms/tuning.js";
import type { ScalarType } from "../matrix/scalar.js";
import type { Operand } from "../tasks/operand.js";
import { bandwidthOf, entriesOf } from "../tasks/operand.js";
import type { Job } from "./job.js";

/** Solves that an estimate of the condition number usually takes. */
export const CONDITION_SOLVES = 5;

/** Columns of tiles that the workspaces of an SVD take. */
export const SVD_SPARE_COLUMNS = 5;

export function productJob(A: Operand, B: Operand, type: ScalarType): Job {
  const { rows: m, cols: depth } = A;
  const n = B.cols;
  if (m === 1 || n === 1) return passOver(m === 1 ? B : A, type);
  const [left, right] = [bandwidthOf(A), bandwidthOf(B)];
  if (left !== undefined && right !== undefined) {
    const [products, visits] = [entriesOf(A) * Math.min(right, n), m * Math.min(left + right, n)];
    return { kind: "product", type, extents: [m, n, depth], products, visits, bandwidth: Math.max(left, right) };
  }
  const bandwidth = left ?? right;
  if (bandwidth === undefined) {
    return { kind: "product", type, extents: [m, n, depth], products: m * n * depth, visits: depth * (m + n) };
  }
  const products = Math.min(entriesOf(A) * n, m * entriesOf(B));
  return { kind: "product", type, extents: [m, n, depth], products, visits: m * n, bandwidth };
}

export function luJob(A: Operand): Job {
  const short = Math.min(A.rows, A.cols);
  return eliminationJob("factorization", A, (short * short * (Math.max(A.rows, A.cols) - short / 3)) / 2);
}

export function choleskyJob(A: Operand): Job {
  return eliminationJob("factorization", A, A.rows ** 3 / 6);
}

export function aasenJob(A: Operand): Job {
  return eliminationJob("indefinite", A, A.rows ** 3 / 4);
}

/** Solving with the square factors of A for `columns` right-hand sides. */
export function substitutionJob(A: Operand, type: ScalarType, columns: number): Job {
  const [entries, bandwidth] = [entriesOf(A), bandwidthOf(A)];
  const extents = [A.rows, columns];
  return { kind: "product", type, extents, products: entries * columns, visits: entries, span: spanOf(A), bandwidth };
}

/** `job`, followed by a condition estimate and solves for `columns` right-hand sides. */
export function thenSolving(job: Job, A: Operand, type: ScalarType, columns: number): Job {
  const extents = [A.rows, Math.max(A.cols, columns)];
  const products = job.products + entriesOf(A) * columns;
  return { ...job, type, extents, products, visits: job.visits + entriesOf(A) * CONDITION_SOLVES };
}

/** The QR factorization of an m × n matrix or, if `columns` is given, the product of its Q with that many columns. */
export function qrJob(type: ScalarType, m: number, n: number, method: QrMethod, columns?: number): Job {
  const short = Math.min(m, n);
  const products = short * (columns === undefined ? short * (Math.max(m, n) - short / 3) : (2 * m - short) * columns);
  const tiles = method === "tree" ? DOMAIN_TILES : 0;
  const span = { rows: method === "householder" ? m : 0, tiles };
  return { kind: "orthogonal", type, extents: [m, columns ?? n], products, visits: 2 * m * n, span };
}

/** The job of a QR factorization, with room for the SVD of a triangle of order n, should that turn out to be needed. */
export function thenDecomposing({ kind, type, extents, products, visits, span: own }: Job, n: number): Job {
  const span = { rows: Math.max(own?.rows ?? 0, n), tiles: DOMAIN_TILES };
  return { kind, type, extents, products, visits, span, spareColumns: SVD_SPARE_COLUMNS };
}

/** The multiplications in units of n³, on a random matrix. */
const NONSYMMETRIC_CUBES = { hessenberg: 2.7, eigvals: 3.5, schur: 8.7, eig: 9.5 } as const;

export function nonsymmetricJob(routine: keyof typeof NONSYMMETRIC_CUBES, { type, rows: n }: Operand): Job {
  return { kind: "schur", type, extents: [n, n], products: NONSYMMETRIC_CUBES[routine] * n ** 3, visits: 4 * n * n };
}

/** The inverse of a dense matrix, by LU. */
export function denseInverseJob(type: ScalarType, n: number): Job {
  const span = { rows: Infinity, tiles: 2 };
  return { kind: "factorization", type, extents: [n, n], products: n ** 3, visits: 7 * n * n, span };
}

/** @param products The multiplications if A is dense. */
function eliminationJob(kind: Job["kind"], A: Operand, products: number): Job {
  const { type, rows, cols } = A;
  const bandwidth = bandwidthOf(A);
  const work = bandwidth === undefined ? products : Math.min(products, (entriesOf(A) * bandwidth) / 2);
  return { kind, type, extents: [rows, cols], products: work, visits: 2 * entriesOf(A), span: spanOf(A), bandwidth };
}

/** A row exchange is one task on all the stored tiles of a column, which must therefore be in memory together. */
function spanOf(A: Operand): Job["span"] {
  return { rows: bandwidthOf(A) ?? Infinity, tiles: 2 };
}

/** `passes` visits to each entry of A. */
export function passOver(A: Operand, type: ScalarType, passes: number = 1): Job {
  const bandwidth = bandwidthOf(A);
  return { kind: "pass", type, extents: [A.rows, A.cols], products: 0, visits: passes * entriesOf(A), bandwidth };
}
