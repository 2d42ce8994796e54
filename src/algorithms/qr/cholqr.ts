/**
 * CholQR: R from the Cholesky factor of Aᴴ·A, and Q = A·R⁻¹ (Yamazaki, Tomov, Dong and Dongarra, "Mixed-precision
 * orthogonalization scheme…", §3–4). Q loses orthogonality as ε·κ², or as ε·κ if the first two steps are in
 * double-double.
 */

import { NotPositiveDefiniteError } from "../../matrix/errors.js";
import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { orthogonal } from "../../tasks/operations/orthogonal.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { Doubled } from "../../tile/doubled.js";
import { copy, scaleRowsAndColumns } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { normalizers, ones, reduceRows, vectorInput } from "../blas/norms.js";
import { domainsOf, reduceByTree, sumOfProducts } from "../blas/trees.js";
import { solveTriangular } from "../blas/triangular.js";
import { factorCholesky } from "../cholesky/factor.js";
import { estimateSpectralRadius } from "../solving/power.js";
import { DOMAIN_TILES } from "../tuning.js";

/** A Q with ‖Qᴴ·Q − I‖₂ above this is of no use, even to orthogonalize again. */
const WORST_LOSS = 0.25;

/** Overwrites A, which has no fewer rows than columns, with Q, and writes R. */
export function factorCholQr(flow: TaskFlow, A: Tiles, R: Tiles, isDoubled: boolean): void {
  const { type, height: m, width: n } = A;
  // Squares of the scaled entries stay in range.
  const factors = normalizers(reduceRows(flow, "max", A.T), type);
  scaleRowsAndColumns(flow, ones(flow, type, m), A, vectorInput(flow, factors), A);
  const L = flow.temporary(type, n, n);
  (isDoubled ? factorDoubledGram : factorGram)(flow, A, L);
  copy(flow, L.H.as(upper), R);
  solveTriangular(flow, R.as(upper).T, A.T);
  requireNearlyOrthogonal(flow, A, isDoubled);
  const inverses = factors.map((factor) => 1 / factor);
  scaleRowsAndColumns(flow, ones(flow, type, n), R, vectorInput(flow, inverses), R);
}

function factorGram(flow: TaskFlow, A: Tiles, L: Tiles): void {
  for (let j = 0; j < L.cols; j++) {
    for (let i = j; i < L.rows; i++) {
      const sum = sumOfProducts(flow, A.H.row(i), A.column(j), DOMAIN_TILES);
      flow.submit(entrywise.copy, { X: sum, Y: L.at(i, j) });
      flow.discard(sum);
    }
  }
  factorCholesky(flow, L);
}

/** Like `factorGram`, in double-double. L gets the high parts of the factor. */
function factorDoubledGram(flow: TaskFlow, A: Tiles, L: Tiles): void {
  const low = flow.temporary(L.type, L.height, L.width);
  const at = (i: number, j: number): Doubled<Tile> => ({ hi: L.at(i, j), lo: low.at(i, j) });
  for (let j = 0; j < L.cols; j++) {
    for (let i = j; i < L.rows; i++) {
      const { hi, lo } = doubledProduct(flow, A.column(i), A.column(j));
      flow.submit(entrywise.copy, { X: hi, Y: L.at(i, j) });
      flow.submit(entrywise.copy, { X: lo, Y: low.at(i, j) });
      flow.discard(hi, lo);
    }
  }
  for (let k = 0; k < L.cols; k++) {
    flow.submit(orthogonal.factorDoubled, { X: at(k, k) });
    for (let i = k + 1; i < L.rows; i++) flow.submit(orthogonal.factorDoubled, { L: at(k, k), X: at(i, k) });
    for (let j = k + 1; j < L.cols; j++) {
      for (let i = j; i < L.rows; i++)
        flow.submit(orthogonal.subtractDoubledProduct, { X: at(i, k), Y: at(j, k), C: at(i, j) });
    }
  }
}

/** Xᴴ·Y for two columns of tiles, in workspaces. */
function doubledProduct(flow: TaskFlow, X: readonly Tile[], Y: readonly Tile[]): Doubled<Tile> {
  return reduceByTree(
    domainsOf(flow, X, DOMAIN_TILES),
    (positions) => {
      const [hi, lo] = [0, 1].map(() => flow.workspace(X[0].type, X[0].cols, Y[0].cols));
      for (const p of positions)
        flow.submit(orthogonal.addGram, { X: X[p], Y: Y[p], accumulates: p !== positions[0], C: { hi, lo } });
      return { hi, lo };
    },
    (sum, term) => {
      flow.submit(orthogonal.addDoubled, { X: term, C: sum });
      flow.discard(term.hi, term.lo);
      return sum;
    },
  );
}

/**
 * Checks that Q is nearly orthogonal. A breakdown usually leaves NaN in Q, but the pivots may also stay positive by
 * luck, so Q itself is tested.
 */
function requireNearlyOrthogonal(flow: TaskFlow, Q: Tiles, isDoubled: boolean): void {
  const image = flow.temporary(Q.type, Q.height, 1);
  const loss = estimateSpectralRadius(flow, Q.type, Q.width, (x) => {
    multiply(flow, ONE, Q, x, ZERO, image);
    multiply(flow, ONE, Q.H, image, MINUS_ONE, x);
  });
  if (loss <= WORST_LOSS) return;
  const limit = (isDoubled ? 1 / Q.type.epsilon : 1 / Math.sqrt(Q.type.epsilon)).toExponential(0);
  throw new NotPositiveDefiniteError(
    `CholQR failed, because Aᴴ·A is not numerically positive definite: A's condition number is near ${limit} or above. ` +
      `Use method: ${isDoubled ? "" : '"cholqr-dd" or '}"householder".`,
  );
}
