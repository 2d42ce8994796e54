/** QR and least squares. With one block reflector to a panel, V and τ are stored as LAPACK stores them. */

import { duplicate, fill, fillIdentity, rescale } from "../../algorithms/blas/elementwise.js";
import { maxNorm, normalizer } from "../../algorithms/blas/norms.js";
import { solveTriangular } from "../../algorithms/blas/triangular.js";
import {
  applyQ,
  buildTriangles,
  extractScalars,
  factorQr,
  formQ,
  type Reflectors,
} from "../../algorithms/qr/householder.js";
import { prepareReflectors } from "../../algorithms/qr/methods.js";
import { type ScalarType, toComplex, ZERO } from "../../matrix/scalar.js";
import { upper } from "../../matrix/structure.js";
import { qrJob } from "../../planning/jobs.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { Routine, Work } from "./call.js";
import { firstZeroPivot, overwrite } from "./steps.js";

function reflectorsIn(flow: TaskFlow, V: Tiles): Reflectors {
  return prepareReflectors(flow, V, false, "temporary");
}

export const geqrf: Routine<"geqrf"> = {
  name: "geqrf",
  parameters: "m n a lda tau",
  hasInfo: true,
  prepare(call): Work {
    const [m, n] = [call.integer("m"), call.integer("n")];
    const [A, tau] = [call.output("a", m, n), call.vector("tau", Math.min(m, n), "output")];
    return () =>
      overwrite(call, [A], qrJob(A.type, m, n, "householder"), (flow, V) => {
        const [reflectors, scalars] = [reflectorsIn(flow, V), flow.input(tau)];
        factorQr(flow, reflectors);
        extractScalars(flow, reflectors, scalars);
        flow.keep(scalars);
        return 0;
      });
  },
};

export const orgqr: Routine<"orgqr"> = {
  name: "orgqr",
  parameters: "m n k a lda tau",
  hasInfo: true,
  prepare(call): Work {
    const m = call.integer("m");
    const n = call.integer("n", 0, m);
    const k = call.integer("k", 0, n);
    const [A, tau] = [call.output("a", m, n), call.vector("tau", k, "input")];
    return () =>
      overwrite(call, [A, tau], qrJob(A.type, m, n, "householder"), (flow, Q, scalars) => {
        const reflectors = reflectorsIn(flow, duplicate(flow, Q.slice(0, m, 0, k)));
        buildTriangles(flow, reflectors, scalars);
        fillIdentity(flow, Q);
        formQ(flow, reflectors, Q);
        return 0;
      });
  },
};

export const ungqr: Routine<"ungqr"> = { ...orgqr, name: "ungqr" };

export const gels: Routine<"gels"> = {
  name: "gels",
  parameters: "trans m n nrhs a lda b ldb",
  hasInfo: true,
  prepare(call): Work {
    const isAdjoint = call.flag("trans", ["N", call.type.isComplex ? "C" : "T"]) !== "N";
    const [m, n, nrhs] = [call.integer("m"), call.integer("n"), call.integer("nrhs")];
    const [A, B] = [call.output("a", m, n), call.output("b", Math.max(m, n), nrhs)];
    // The QR factors of the adjoint, made in place, are LAPACK's LQ factors.
    const tall = m < n ? A.H : A;
    const job = qrJob(A.type, tall.rows, tall.cols, "householder");
    const products = job.products + qrJob(A.type, tall.rows, tall.cols, "householder", nrhs).products;
    return () =>
      overwrite(call, [B], { ...job, products, extents: [tall.rows, Math.max(tall.cols, nrhs)] }, (flow, X) => {
        const V = flow.input(tall);
        const info = solveInPlace(flow, V, X, m < n === isAdjoint);
        flow.keep(V);
        return info;
      });
  },
};

/** Factors the tall A, and overwrites B with A⁺·B above the residual's components, or else with (Aᴴ)⁺·B. */
function solveInPlace(flow: TaskFlow, A: Tiles, B: Tiles, isOverdetermined: boolean): number {
  const { type, width: n } = A;
  const size = maxNorm(flow, A);
  if (size === 0) {
    fill(flow, ZERO, B);
    return 0;
  }
  const [reflectors, R, head] = [reflectorsIn(flow, A), A.slice(0, n).as(upper), B.slice(0, n)];
  const [given, solution] = isOverdetermined ? [B, head] : [head, B];
  const [a, b] = [intoRange(size, type), intoRange(maxNorm(flow, given), type)];
  rescale(flow, toComplex(a), A);
  factorQr(flow, reflectors);
  const info = firstZeroPivot(flow, R);
  if (info === 0) {
    rescale(flow, toComplex(b), given);
    if (isOverdetermined) {
      applyQ(flow, reflectors, B, true);
      solveTriangular(flow, R, head);
      if (b !== 1)
        for (const tile of tail(flow, B, n))
          flow.submit(entrywise.scale, { alpha: toComplex(1 / b), X: tile, Y: tile });
    } else {
      solveTriangular(flow, R.H, head);
      for (const tile of tail(flow, B, n)) flow.submit(entrywise.fill, { alpha: ZERO, Y: tile });
      applyQ(flow, reflectors, B, false);
    }
    rescale(flow, toComplex(a / b), solution);
  }
  rescale(flow, toComplex(1 / a), R);
  return info;
}

/** A power of two that takes entries of this size away from overflow and underflow, or 1 if they are far from both. */
function intoRange(size: number, type: ScalarType): number {
  const least = type.tiny / type.epsilon;
  return size < least || (size > 1 / least && size < Infinity) ? normalizer(size, type) : 1;
}

/** The rows from `top` on, which need not start a tile. */
function tail({ tileSize }: TaskFlow, B: Tiles, top: number): Tile[] {
  const parts: Tile[] = [];
  B.forEach((i, j) => {
    const [tile, first] = [B.at(i, j), Math.max(top - i * tileSize, 0)];
    if (first < tile.rows) parts.push(tile.slice(first, tile.rows));
  });
  return parts;
}
